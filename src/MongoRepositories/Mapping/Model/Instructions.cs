using System.Reflection;
using System.Reflection.Emit;

namespace MongoRepositories.Mapping;

/// <summary>One step of compiled code, with the field or method that it names.</summary>
internal sealed record Instruction(OpCode Code, MemberInfo? Member);

/// <summary>Reads compiled code, to learn what a constructor or a getter does without running it.</summary>
internal static class Instructions
{
    private const byte TwoBytePrefix = 0xFE;

    private static readonly OpCode[] OneByteCodes = CodesOfSize(1), TwoByteCodes = CodesOfSize(2);

    public static List<Instruction> Of(MethodBase method)
    {
        var bytes = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        List<Instruction> instructions = [];
        for (var position = 0; position < bytes.Length;)
        {
            var code = bytes[position] == TwoBytePrefix ? TwoByteCodes[bytes[position + 1]] : OneByteCodes[bytes[position]];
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

    /// <summary>Each stands at the value of its last byte.</summary>
    private static OpCode[] CodesOfSize(int size)
    {
        var codes = new OpCode[byte.MaxValue + 1];
        foreach (var field in typeof(OpCodes).GetFields())
        {
            if (field.GetValue(null) is OpCode code && code.Size == size)
            {
                codes[(byte)code.Value] = code;
            }
        }

        return codes;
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
