using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Tells a class's data from its services, locks, caches and domain events, by their types and their usual names.</summary>
internal static partial class DataTypes
{
    private const int DeepestLook = 4;

    /// <param name="field">A field that is not stored.</param>
    /// <param name="isShown">Whether a property gives its value to callers.</param>
    public static bool HoldsData(FieldInfo field, bool isShown) =>
        !Bookkeeping().IsMatch(field.Name) && !HoldsDomainEvents(field) && IsData(field.FieldType, isShown, depth: 0);

    /// <summary>Whether whoever is given such a value can change it.</summary>
    public static bool CanBeChanged(Type type) => CollectionTypes.ItemOf(type) is not null
        ? CollectionTypes.ArgumentsOf(type, typeof(ICollection<>)) is not null && !ReadOnlyCollection().IsMatch(type.Name)
        : !type.IsValueType && type.GetMembers(BindingFlags.Instance | BindingFlags.Public).Any(Reflect.IsMutable);

    private static bool HoldsDomainEvents(FieldInfo field)
    {
        if (CollectionTypes.ItemOf(field.FieldType) is not { } item)
        {
            return false;
        }

        var names = Reflect.Lineage(item).Concat(item.GetInterfaces()).Select(type => type.Name).Append(field.Name);
        var isOfAnyEvent = (item.IsAbstract || item == typeof(object))
            && (field.Name + item.Name).Contains("event", StringComparison.OrdinalIgnoreCase);
        return isOfAnyEvent || names.Any(DomainEvent().IsMatch);
    }

    // The mapping is not asked, as it would map each service, and fix the driver's choice of serializer for it.
    private static bool IsData(Type type, bool isShown, int depth)
    {
        if (depth > DeepestLook || type.IsPointer || type.IsAssignableTo(typeof(Delegate)) || type.Namespace == "System.Threading")
        {
            return false;
        }

        if (CollectionTypes.ItemOf(type) is { } item)
        {
            return item == typeof(object) || IsData(item, isShown, depth + 1);
        }

        if (Composites.PartTypes(type) is [.., var value])
        {
            return value == typeof(object) || IsData(value, isShown, depth + 1);
        }

        if (type.IsValueType || type == typeof(string) || type == typeof(Uri) || type == typeof(Version) || type == typeof(StringBuilder))
        {
            return true;
        }

        if (type == typeof(object))
        {
            return isShown;
        }

        var isService = Reflect.IsFramework(type) || type.IsAssignableTo(typeof(IDisposable)) || Service().IsMatch(type.Name);
        return !isService && (type.IsAbstract
            ? isShown
            : Reflect.MembersOf(type).OfType<FieldInfo>().Any(inner => IsData(inner.FieldType, isShown: false, depth + 1)));
    }

    [GeneratedRegex(
        "cache|memoi[sz]|lazy|dirty|disposed|hashcode|^[_<]?isnew\\b|syncroot", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Bookkeeping();

    [GeneratedRegex("domainevent|uncommitted|pendingevent|^INotification$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex DomainEvent();

    [GeneratedRegex(@"(Service|Repository|Logger|Provider|Factory|Clock|Calculator|Validator|Publisher|Dispatcher|Mediator|Bus)(`\d)?$")]
    private static partial Regex Service();

    [GeneratedRegex("ReadOnly|Immutable|Frozen")]
    private static partial Regex ReadOnlyCollection();
}
