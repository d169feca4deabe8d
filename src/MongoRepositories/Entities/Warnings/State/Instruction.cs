using System.Buffers.Binary;
using System.Collections.Frozen;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>One step of a compiled method.</summary>
/// <param name="Code">What it does.</param>
/// <param name="Member">The field or method that it names.</param>
/// <param name="Parameter">The parameter that it loads.</param>
internal sealed record Instruction(OpCode Code, MemberInfo? Member = null, ParameterInfo? Parameter = null)
{
    private static readonly FrozenDictionary<short, OpCode> Codes = typeof(OpCodes).GetFields()
        .Select(field => field.GetValue(null)).OfType<OpCode>().ToFrozenDictionary(code => code.Value);

    public bool LoadsConstant => Code == OpCodes.Ldnull || Code == OpCodes.Ldstr || Code.Name!.StartsWith("ldc.", StringComparison.Ordinal);

    /// <summary>How many values it takes off the stack.</summary>
    public int Pops => Code.StackBehaviourPop == StackBehaviour.Varpop && Member is MethodBase called
        ? called.GetParameters().Length + (called.IsStatic || Code == OpCodes.Newobj ? 0 : 1)
        : Count(Code.StackBehaviourPop);

    /// <summary>How many values it puts on the stack.</summary>
    public int Pushes => Code.StackBehaviourPush == StackBehaviour.Varpush
        ? (Member is MethodInfo called && called.ReturnType != typeof(void) ? 1 : 0)
        : Count(Code.StackBehaviourPush);

    public bool Names(MemberInfo member) => Member?.HasSameMetadataDefinitionAs(member) == true;

    public static List<Instruction> Of(MethodBase method)
    {
        List<Instruction> instructions = [];
        ReadOnlySpan<byte> rest = method.GetMethodBody()?.GetILAsByteArray();
        while (!rest.IsEmpty)
        {
            var code = Codes[rest[0] == OpCodes.Prefix1.Value ? BinaryPrimitives.ReadInt16BigEndian(rest) : rest[0]];
            var operand = rest[code.Size..];
            var namesMember = code.OperandType is OperandType.InlineField or OperandType.InlineMethod;
            instructions.Add(namesMember
                ? Naming(code, Resolve(method, BinaryPrimitives.ReadInt32LittleEndian(operand)))
                : new(code, Parameter: LoadedParameter(method, code, operand)));
            rest = operand[OperandSize(code, operand)..];
        }

        return instructions;
    }

    // The names list the values, as in Popref_popi.
    private static int Count(StackBehaviour behaviour) =>
        behaviour is StackBehaviour.Pop0 or StackBehaviour.Push0 ? 0 : behaviour.ToString().Split('_').Length;

    // An auto-property is only another way to spell its field.
    private static Instruction Naming(OpCode code, MemberInfo? member)
    {
        if (member is MethodInfo { IsSpecialName: true, IsStatic: false } accessor && accessor.IsDefined(typeof(CompilerGeneratedAttribute))
            && accessor.DeclaringType!.GetField($"<{accessor.Name[4..]}>k__BackingField", Reflect.Declared) is { } field)
        {
            return new(accessor.ReturnType == typeof(void) ? OpCodes.Stfld : OpCodes.Ldfld, field);
        }

        return new(code, member);
    }

    private static MemberInfo? Resolve(MethodBase method, int token)
    {
        try
        {
            return method.Module.ResolveMember(
                token, method.DeclaringType!.GetGenericArguments(), method.IsGenericMethod ? method.GetGenericArguments() : null);
        }
        catch (Exception error) when (error is TypeLoadException or IOException or MissingMemberException or ArgumentException)
        {
            // A method that is never called may need an assembly that is not deployed.
            return null;
        }
    }

    private static ParameterInfo? LoadedParameter(MethodBase method, OpCode code, ReadOnlySpan<byte> operand)
    {
        if (!code.Name!.StartsWith("ldarg", StringComparison.Ordinal))
        {
            return null;
        }

        var slot = code.OperandType == OperandType.InlineNone ? code.Value - OpCodes.Ldarg_0.Value : operand[0];
        return method.GetParameters().ElementAtOrDefault(method.IsStatic ? slot : slot - 1);
    }

    private static int OperandSize(OpCode code, ReadOnlySpan<byte> operand) => code.OperandType switch
    {
        OperandType.InlineNone => 0,
        OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
        OperandType.InlineVar => 2,
        OperandType.InlineI8 or OperandType.InlineR => 8,
        OperandType.InlineSwitch => 4 + (4 * BinaryPrimitives.ReadInt32LittleEndian(operand)),
        _ => 4,
    };
}
