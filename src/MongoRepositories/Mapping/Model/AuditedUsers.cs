using System.Runtime.CompilerServices;

namespace MongoRepositories.Mapping;

/// <summary>Rules for <c>[CreatedBy]</c> and <c>[LastModifiedBy]</c> members, whose type may be a struct that has no null.</summary>
internal static class AuditedUsers
{
    public static bool HoldsUser(MemberModel member) => member.Has<CreatedByAttribute>() || member.Has<LastModifiedByAttribute>();

    /// <summary>Whether the member holds its type's default while nobody is known.</summary>
    public static bool HoldsStruct(MemberModel member) =>
        HoldsUser(member) && member.Type.IsValueType && Nullable.GetUnderlyingType(member.Type) is null;

    /// <summary>The struct members whose element can be left out for nobody, as they then load as the default again.</summary>
    public static MemberModel[] OptionalIn(DocumentModel document) =>
        [.. document.Members.Where(member => HoldsStruct(member) && member.DriverMap is null && !document.InitialValues.HasValue(member))];

    /// <summary>Whether a value is a default that cannot be stored, and so cannot be a user. <c>Guid.Empty</c> can be one.</summary>
    public static bool IsNobody(MemberModel member, object? value) => IsDefault(value) && !CanStoreDefault(member);

    // Compares bits, as the default of a generated value object equals nothing.
    public static bool IsDefault(object? value) =>
        value is ValueType && RuntimeHelpers.Equals(value, RuntimeHelpers.GetUninitializedObject(value.GetType()));

    public static bool CanStoreDefault(MemberModel member)
    {
        // The default of an unwrapped type means "not set" everywhere else too.
        if (member.Codec.Wrapper is not null)
        {
            return false;
        }

        try
        {
            var unset = RuntimeHelpers.GetUninitializedObject(Nullable.GetUnderlyingType(member.Type) ?? member.Type);
            return !member.Codec.ToBsonValue(unset).IsBsonNull;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A generated value object throws an exception of its own generator's.
            return false;
        }
    }
}
