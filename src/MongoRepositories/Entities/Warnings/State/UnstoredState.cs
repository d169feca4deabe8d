using System.Reflection;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>Finds the values of a class that a save would leave behind.</summary>
internal sealed class UnstoredState(DocumentModel document, Creator creator)
{
    // Most classes have no field but those that are stored, and their code is never read.
    private ClassCode Code => field ??= new(document, creator);

    public static IEnumerable<Warning> In(DocumentModel document) =>
        document.Creator is { } creator ? new UnstoredState(document, creator).Find() : [];

    private IEnumerable<Warning> Find()
    {
        var stored = document.Members.Append(document.ExtraElements).OfType<MemberModel>().Select(member => member.Storage).ToList();
        foreach (var field in Reflect.MembersOf(document.Type).OfType<FieldInfo>().Where(one => !Reflect.IsFramework(one.DeclaringType!)))
        {
            var declared = DeclarationOf(field);
            var isStored = stored.Exists(storage => storage.Name == field.Name || storage.Name == declared.Name);
            if (!isStored && !IsLeftOut(declared) && Check(field, declared) is { } warning)
            {
                yield return warning;
            }
        }
    }

    private Warning? Check(FieldInfo field, MemberInfo declared)
    {
        var readers = Reflect.MembersOf(document.Type).Where(member => Reads(member, field)).ToList();
        var views = readers.FindAll(reader => reader is PropertyInfo && Shows(Reflect.TypeOf(reader), field.FieldType));
        var isDisowned = readers.Count > 0 && (readers.TrueForAll(IsLeftOut) || views.Exists(IsLeftOut) || readers.Exists(GivesEvents));
        var isShown = views.Exists(view => view is PropertyInfo { GetMethod.IsPublic: true });
        if (isDisowned || !DataTypes.HoldsData(field, isShown) || !new FieldLoss(field, document, Code).IsPossible)
        {
            return null;
        }

        var name = NameOf(declared);
        var view = views.Concat(readers).OfType<PropertyInfo>().FirstOrDefault(property => property.Name != name);
        var cure = name == declared.Name ? "Store it with [Field(\"name\")]" : "Store it in a property";
        return new(
            WarningKind.UnstoredState,
            $"{field.DeclaringType!.Display()}.{name} is not stored, so {view?.Name ?? "it"} loses its value when the object "
                + $"is saved and loaded. {cure}, add a converter for {field.DeclaringType!.Display()}, or mark it [Transient].",
            [.. views.Append(declared).SelectMany(AttributesOf), .. document.Mapping.Annotations.WithInherited(document.Type)]);
    }

    private static MemberInfo DeclarationOf(FieldInfo field) =>
        field.DeclaringType!.GetProperties(Reflect.Declared).FirstOrDefault(property => Reflect.BackingField(property) == field)
        ?? (MemberInfo)field;

    // The compiler keeps a parameter of a primary constructor in a field named <parameter>P.
    private static string NameOf(MemberInfo member) => member.Name is ['<', .. var parameter, '>', 'P'] ? parameter : member.Name;

    private static bool Shows(Type property, Type field) => property.IsAssignableFrom(field)
        || Nullable.GetUnderlyingType(field) == property
        || (CollectionTypes.ItemOf(field) is { } item && CollectionTypes.ItemOf(property)?.IsAssignableFrom(item) == true);

    private bool Reads(MemberInfo member, FieldInfo field) =>
        (member is PropertyInfo || GivesEvents(member))
        && Code.Reach([(member as PropertyInfo)?.GetMethod ?? member as MethodInfo]).Any(method => method.Reads(field));

    private bool GivesEvents(MemberInfo member) =>
        member is PropertyInfo or MethodInfo && AttributesOf(member).OfType<DomainEventsAttribute>().Any();

    // A public member that can be set is stored unless an attribute or the driver's class map says otherwise.
    private bool IsLeftOut(MemberInfo member)
    {
        var isSettable =
            member is FieldInfo { IsPublic: true, IsInitOnly: false } or PropertyInfo { GetMethod.IsPublic: true, CanWrite: true };
        var isUnmapped = isSettable && document.Members.All(stored => stored.Name != member.Name);
        return isUnmapped || AttributesOf(member).Any(one => MemberFinder.IsLeftOut([one]) || DataAnnotations.SaysUnstored(one));
    }

    private IEnumerable<Attribute> AttributesOf(MemberInfo member) => document.Mapping.Annotations.Of(document.Type, member)
        .Concat(member.DeclaringType!.GetConstructors(Reflect.Declared).SelectMany(constructor => constructor.GetParameters())
            .Where(parameter => NameOf(member).TrimStart('_').Equals(parameter.Name, StringComparison.OrdinalIgnoreCase))
            .SelectMany(parameter => parameter.GetCustomAttributes()));
}
