using System.Reflection;
using System.Reflection.Emit;
using MongoRepositories.Grammar;

namespace MongoRepositories.Mapping;

/// <summary>
/// Knows which members have a value before any element is read, and so what null means for them. It reads the constructor's code:
/// running it would need arguments that pass its checks, and would have its side effects.
/// </summary>
internal sealed class InitialValues
{
    private readonly DocumentModel _document;
    private readonly List<FieldInfo> _assigned;

    public InitialValues(DocumentModel document)
    {
        _document = document;
        MethodBase[] creators = document.Creator?.Method is { } method ? [method] : document.Type.GetConstructors(Reflect.Declared);
        _assigned = FieldsUsedBy(creators, IsAssignment);
    }

    /// <summary>Whether null must be written, as leaving it out would bring the initial value back.</summary>
    public bool NeedsNull(MemberModel member) =>
        member.DriverMap is not { IgnoreIfNull: true } && !member.Has<LanguageAttribute>() && HasValue(member) && !IsNeverNull(member);

    /// <summary>Whether the initial value stands where null is stored. A single value whose nulls are asked for gets them back.</summary>
    public bool OutlastsNull(MemberModel member) => HasValue(member) && IsNeverNull(member)
        && (!member.WritesNull || member.Codec.Kind is ValueKind.Collection or ValueKind.Dictionary);

    public static bool IsNeverNull(MemberModel member)
    {
        var context = new NullabilityInfoContext();
        var declared = member.Storage is PropertyInfo property ? context.Create(property) : context.Create((FieldInfo)member.Storage);
        return declared.ReadState == NullabilityState.NotNull;
    }

    private static bool IsAssignment(List<Instruction> code, int index)
    {
        // A nullable struct is made in place, through the address of its field.
        var isMadeInPlace = code[index].Code == OpCodes.Ldflda && code[index + 1].Code != OpCodes.Initobj;
        return isMadeInPlace || (code[index].Code == OpCodes.Stfld && !FollowsNull(code, index));
    }

    private static bool IsRead(List<Instruction> code, int index) =>
        code[index].Code == OpCodes.Ldfld || code[index].Code == OpCodes.Ldflda;

    // The null of a nullable struct is a local that has just been cleared.
    private static bool FollowsNull(List<Instruction> code, int index) => index >= 2
        && (code[index - 1].Code == OpCodes.Ldnull
            || (code[index - 2].Code == OpCodes.Initobj && code[index - 1].Code.Name!.StartsWith("ldloc", StringComparison.Ordinal)));

    public bool HasValue(MemberModel member)
    {
        if (_document.Creator?.Arguments.FirstOrDefault(argument => argument.Member == member) is { } fed)
        {
            return fed.Parameter is { HasDefaultValue: true, DefaultValue: not null };
        }

        var fields = member.Storage is PropertyInfo property ? FieldsUsedBy([property.GetMethod!], IsRead) : [(FieldInfo)member.Storage];
        return fields.Exists(field => _assigned.Exists(field.HasSameMetadataDefinitionAs));
    }

    /// <summary>Follows the calls to the class's own constructors, setters and methods.</summary>
    private List<FieldInfo> FieldsUsedBy(MethodBase[] start, Func<List<Instruction>, int, bool> isUse)
    {
        List<FieldInfo> fields = [];
        HashSet<MethodBase> seen = [.. start];
        Queue<MethodBase> waiting = new(start);
        while (waiting.TryDequeue(out var method))
        {
            var code = Instructions.Of(method);
            for (var index = 0; index < code.Count; index++)
            {
                if (code[index].Member is FieldInfo field && isUse(code, index))
                {
                    fields.Add(field);
                }
                else if (code[index].Member is MethodBase called && IsOwn(called) && !(IsSetter(called) && FollowsNull(code, index)))
                {
                    WithOverrides(called).Where(seen.Add).ToList().ForEach(waiting.Enqueue);
                }
            }
        }

        return fields;
    }

    private static bool IsSetter(MethodBase method) => method.IsSpecialName && method.Name.StartsWith("set_", StringComparison.Ordinal);

    private bool IsOwn(MethodBase method) => Reflect.Lineage(_document.Type).Contains(method.DeclaringType);

    private IEnumerable<MethodBase> WithOverrides(MethodBase method) => method.IsVirtual
        ? Reflect.MembersOf(_document.Type).OfType<MethodInfo>().Where(one => one.IsVirtual && one.Name == method.Name)
        : [method];
}
