using System.Reflection;
using System.Reflection.Emit;

namespace MongoRepositories.Entities;

/// <summary>A place where a method assigns a field.</summary>
/// <param name="Method">The method.</param>
/// <param name="Parameters">Those of its parameters that the value is made from.</param>
/// <param name="IsConstant">The value is a literal or a default.</param>
/// <param name="IsInitializer">It is the field's initializer, which every constructor repeats.</param>
/// <param name="IsFresh">The value is the time or a new id, so it differs for each object.</param>
internal sealed record Assignment(MethodCode Method, ParameterInfo[] Parameters, bool IsConstant, bool IsInitializer, bool IsFresh);

/// <summary>What one compiled method does with fields. It follows no jumps, so this is an estimate.</summary>
internal sealed class MethodCode(MethodBase method)
{
    private static readonly string[] ChangingVerbs = ["Add", "TryAdd", "GetOrAdd", "Append", "Insert", "Remove", "Push", "Pop", "Dequeue"];
    private static readonly string[] LookupMakers = ["ToDictionary", "ToLookup", "ToHashSet", "ToFrozenDictionary", "ToFrozenSet"];

    private readonly List<Instruction> _steps = Instruction.Of(method);

    public MethodBase Method => method;

    public IEnumerable<MethodBase> Calls => _steps.Select(step => step.Member).OfType<MethodBase>();

    public bool HasBranch => _steps.Exists(step => step.Code.FlowControl == FlowControl.Cond_Branch);

    public bool ReturnsValue => method is MethodInfo { ReturnType: var type } && type != typeof(void);

    public bool Uses(FieldInfo field) => _steps.Exists(step => step.Names(field));

    public bool Reads(FieldInfo field) => _steps.Exists(step => step.Names(field) && step.Code != OpCodes.Stfld);

    public bool UsesOtherFieldThan(FieldInfo field) =>
        _steps.Exists(step => step.Member is FieldInfo { IsStatic: false } && !step.Names(field));

    /// <summary>Whether it gives a field a new object with nothing in it.</summary>
    public bool Empties(FieldInfo field) => _steps.Zip(_steps.Skip(1))
        .Any(pair => pair.First.Code == OpCodes.Newobj && pair.First.Pops == 0 && pair.Second.Names(field));

    /// <summary>Whether it builds a look-up when it is first needed, as in <c>_bySku ??= Lines.ToDictionary(...)</c>.</summary>
    public bool BuildsLookup(FieldInfo field) => (ReturnsValue || method.IsPrivate) && HasBranch && Reads(field) && !ChangesContentOf(field)
        && AssignmentsTo(field).All(one => one.Parameters is [])
        && _steps.Zip(_steps.Skip(1)).Any(pair => LookupMakers.Contains(pair.First.Member?.Name) && pair.Second.Names(field));

    /// <summary>Whether it changes the collection or the object that a field holds.</summary>
    public bool ChangesContentOf(FieldInfo field) => Enumerable.Range(0, _steps.Count)
        .Where(index => _steps[index].Names(field) && _steps[index].Code != OpCodes.Stfld)
        .SelectMany(UsersOfValueAt)
        .Any(step => Changes(step, field));

    public IEnumerable<Assignment> AssignmentsTo(FieldInfo field)
    {
        var baseCall = method.IsConstructor ? _steps.FindIndex(step => step.Code == OpCodes.Call && step.Member is ConstructorInfo) : -1;
        for (var index = 1; index < _steps.Count; index++)
        {
            if (!_steps[index].Names(field))
            {
                continue;
            }

            var (code, previous) = (_steps[index].Code, _steps[index - 1]);
            var isCopy = previous.Names(field);
            if (code == OpCodes.Stfld && !isCopy)
            {
                var value = _steps[(_steps.FindLastIndex(index - 1, EndsStatement) + 1)..index];
                ParameterInfo[] parameters = [.. value.Select(step => step.Parameter).OfType<ParameterInfo>()];
                yield return new(this, parameters, previous.LoadsConstant, index < baseCall && parameters is [], value.Exists(IsFresh));
            }
            else if (code == OpCodes.Ldflda && _steps[index + 1].Code == OpCodes.Initobj)
            {
                yield return new(this, [], IsConstant: true, IsInitializer: index < baseCall, IsFresh: false);
            }
            else if (code == OpCodes.Ldflda && !field.IsInitOnly && Calls.Any(called => TakesReferenceTo(called, field.FieldType)))
            {
                yield return new(this, [], IsConstant: false, IsInitializer: false, IsFresh: false);
            }
        }
    }

    // The step that takes the value off the stack or, where that cannot be followed, all the later ones.
    private IEnumerable<Instruction> UsersOfValueAt(int index)
    {
        var depth = 1;
        foreach (var step in _steps.Skip(index + 1).TakeWhile(step => step.Code.FlowControl is FlowControl.Next or FlowControl.Call))
        {
            if (step.Pops >= depth)
            {
                var keepsValue = step.Code == OpCodes.Dup || step.Code.Name!.StartsWith("stloc", StringComparison.Ordinal);
                return keepsValue ? _steps.Skip(index + 1) : step.Pops == depth ? [step] : [];
            }

            depth += step.Pushes - step.Pops;
        }

        return _steps.Skip(index + 1);
    }

    private static bool Changes(Instruction step, FieldInfo field) => step.Member switch
    {
        MethodInfo { IsStatic: false } called => IsMemberOf(field.FieldType, called) && IsChanging(called),
        MethodInfo extension => extension.Name == "TryAdd",
        FieldInfo inner => step.Code == OpCodes.Stfld && IsMemberOf(field.FieldType, inner) && inner.DeclaringType != field.DeclaringType,
        _ => field.FieldType.IsArray && (step.Code == OpCodes.Ldelema || step.Code.Name!.StartsWith("stelem", StringComparison.Ordinal)),
    };

    private static bool IsMemberOf(Type type, MemberInfo member) =>
        member.DeclaringType is { } owner && owner != typeof(object) && owner.IsAssignableFrom(type);

    private static bool IsChanging(MethodInfo called) => called.ReturnType == typeof(void)
        ? called.Name is not ("ForEach" or "CopyTo")
        : ChangingVerbs.Contains(called.Name) && !IsImmutable(called.DeclaringType!);

    private static bool IsImmutable(Type type) =>
        type.IsValueType || type == typeof(string) || type.Namespace == "System.Collections.Immutable";

    private static bool EndsStatement(Instruction step) => step.Code == OpCodes.Stfld
        || (step.Code == OpCodes.Call && step.Member is ConstructorInfo)
        || (step.Member is MethodInfo { IsSpecialName: true } setter && setter.ReturnType == typeof(void));

    private static bool IsFresh(Instruction step) =>
        step.Member?.Name is "NewGuid" or "CreateVersion7" or "GenerateNewId" or "get_Now" or "get_UtcNow" or "get_Today";

    private static bool TakesReferenceTo(MethodBase called, Type type) => called.GetParameters()
        .Any(parameter => parameter is { ParameterType.IsByRef: true, IsIn: false } && parameter.ParameterType.GetElementType() == type);
}
