using System.Reflection;
using MongoRepositories.Errors;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>What <c>[TenantId]</c> and <c>[SoftDelete]</c> need. One that did nothing would show or lose data, so it is refused.</summary>
internal static class RestrictionRules
{
    public static IEnumerable<string> ProblemsOf(EntityModel entity)
    {
        var problems = ProblemsOf<TenantIdAttribute>(entity.Document, entity.Tenant)
            .Concat(ProblemsOf<SoftDeleteAttribute>(entity.Document, entity.SoftDelete)).ToList();
        if (entity.Tenant is { Member: var tenant } && (tenant.IsId || tenant.Reference is not null || !IsOneValue(tenant.Codec)))
        {
            problems.Add($"[TenantId] {tenant.Name} must hold one value, and be neither the id nor a reference. "
                + "Mark a member of its own, such as a string or a Guid.");
        }

        if (entity.SoftDelete is { Member: var mark } && !Flags.IsBool(mark) && !IsNullableDate(mark.Type))
        {
            problems.Add($"[SoftDelete] {mark.Name} is {mark.Type.Display()}. Make it bool, DateTime? or DateTimeOffset?.");
        }

        return problems;
    }

    /// <summary>The members and constructor parameters of a type, its bases and its interfaces that have an attribute.</summary>
    public static IEnumerable<string> DeclarationsOf(Type type, Type attribute)
    {
        var members = Reflect.MembersOf(type).Concat(type.GetInterfaces().SelectMany(face => face.GetProperties())).ToList();
        var parameters = members.OfType<ConstructorInfo>().SelectMany(constructor => constructor.GetParameters());
        return members.Where(member => member is PropertyInfo or FieldInfo && member.IsDefined(attribute, inherit: false))
            .Select(member => $"{member.DeclaringType!.Display()}.{member.Name}")
            .Concat(parameters.Where(parameter => parameter.IsDefined(attribute, inherit: false))
                .Select(parameter => $"{parameter.Member.DeclaringType!.Display()}.{parameter.Name}"));
    }

    private static bool IsOneValue(Codec codec) => codec.Kind is not (ValueKind.Collection or ValueKind.Dictionary or ValueKind.Any);

    private static bool IsNullableDate(Type type) => type == typeof(DateTime?) || type == typeof(DateTimeOffset?);

    private static IEnumerable<string> ProblemsOf<TAttribute>(DocumentModel document, RestrictingMember? found)
        where TAttribute : Attribute
    {
        var attribute = typeof(TAttribute).AsAttribute();
        foreach (var model in document.Family.Models)
        {
            var isMarked = model.Members.Any(member => member.Has<TAttribute>());
            var mapped = document.Mapping.Annotations.MappedWith<TAttribute>().Where(mark => mark.Owner.IsAssignableFrom(model.Type))
                .Select(mark => $"{mark.Owner.Display()}.{mark.Member}");
            if (!isMarked && DeclarationsOf(model.Type, typeof(TAttribute)).Concat(mapped).FirstOrDefault() is { } declared)
            {
                yield return $"{attribute} on {declared} marks nothing that {model.Type.Display()} stores. "
                    + "Put it on a stored member of the class.";
            }

            if (found is not null && model.Members.FirstOrDefault(member => Clashes(member, found)) is { } other)
            {
                yield return $"{attribute} {found.Name} and {model.Type.Display()}.{other.Name} disagree. The classes of a collection "
                    + $"must mark one element of one type with {attribute}, and store nothing else in it.";
            }
        }

        static bool Clashes(MemberModel member, RestrictingMember found) => member.Has<TAttribute>()
            ? member.ElementName != found.Element || member.Type != found.Member.Type
            : member.ElementName == found.Element;
    }
}
