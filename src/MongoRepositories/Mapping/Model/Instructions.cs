using System.Collections.Frozen;
using System.Reflection;
using System.Reflection.Emit;

namespace MongoRepositories.Mapping;

/// <summary>One step of compiled code, with the field or method that it names.</summary>
internal readonly record struct Instruction(OpCode Code, MemberInfo? Member);

/// <summary>Reads compiled code, to learn what a constructor or a getter does without running it.</summary>
internal static class Instructions
{
    private static readonly FrozenDictionary<short, OpCode> Codes =
        typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToFrozenDictionary(code => code.Value);

    public static List<Instruction> Of(MethodBase method)
    {
        const byte TwoBytePrefix = 0xFE;
        var bytes = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        List<Instruction> instructions = [];
        for (var position = 0; position < bytes.Length;)
        {
            var code = Codes[bytes[position] == TwoBytePrefix ? (short)((TwoBytePrefix << 8) | bytes[position + 1]) : bytes[position]];
            position += code.Size;
            var namesMember = code.OperandType is OperandType.InlineField or OperandType.InlineMethod;
            if (code != OpCodes.Nop)
            {
                instructions.Add(new(code, namesMember ? Resolve(method, BitConverter.ToInt32(bytes, position)) : null));
            }

            position += OperandSize(code, bytes, position);
        }

        return instructions;
    }

    private static MemberInfo? Resolve(MethodBase method, int token)
    {
        try
        {
            return method.Module.ResolveMember(
                token, method.DeclaringType?.GenericTypeArguments, method.IsGenericMethod ? method.GetGenericArguments() : null);
        }
        catch (Exception error) when (error is IOException or TypeLoadException or MissingMemberException or ArgumentException)
        {
            // A member of an assembly that cannot be loaded is none of the mapped class's.
            return null;
        }
    }

    private static int OperandSize(OpCode code, byte[] bytes, int position) => code.OperandType switch
    {
        OperandType.InlineNone => 0,
        OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
        OperandType.InlineVar => 2,
        OperandType.InlineI8 or OperandType.InlineR => 8,
        OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(bytes, position)),
        _ => 4,
    };
}
