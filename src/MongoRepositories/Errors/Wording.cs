using System.Globalization;
using System.Text;

namespace MongoRepositories.Errors;

/// <summary>Spells types and callers' text for messages.</summary>
internal static class Wording
{
    private const int LongestQuote = 80;

    /// <summary>The type as C# writes it, without namespaces.</summary>
    public static string Display(this Type type)
    {
        if (Nullable.GetUnderlyingType(type) is { } underlying)
        {
            return underlying.Display() + "?";
        }
        if (type.HasElementType)
        {
            return type.GetElementType()!.Display() + (type.IsArray ? $"[{new string(',', type.GetArrayRank() - 1)}]" : "");
        }
        return type.IsGenericType
            ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GetGenericArguments().Select(Display))}>"
            : Keyword(type) ?? type.Name;
    }

    /// <summary>An attribute's class as it is written on a member, such as <c>[Version]</c>.</summary>
    public static string AsAttribute(this Type type) => $"[{type.Name.Replace(nameof(Attribute), "", StringComparison.Ordinal)}]";

    /// <summary>Quotes text that came from outside, cut short and on one line, so that it cannot forge a log entry.</summary>
    public static string Quote(string text) => $"'{OneLine(text)}'";

    public static string OneLine(string text)
    {
        var line = new StringBuilder();
        foreach (var character in text.AsSpan(0, Math.Min(text.Length, LongestQuote)))
        {
            _ = char.IsControl(character) || character is '\u2028' or '\u2029'
                ? line.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}")
                : line.Append(character);
        }
        return text.Length > LongestQuote ? line.Append("...").ToString() : line.ToString();
    }

    private static string? Keyword(Type type) => type.IsEnum ? null : Type.GetTypeCode(type) switch
    {
        TypeCode.Boolean => "bool",
        TypeCode.Int16 => "short",
        TypeCode.UInt16 => "ushort",
        TypeCode.Int32 => "int",
        TypeCode.UInt32 => "uint",
        TypeCode.Int64 => "long",
        TypeCode.UInt64 => "ulong",
        TypeCode.Single => "float",
        TypeCode.Byte or TypeCode.SByte or TypeCode.Char or TypeCode.Double or TypeCode.Decimal or TypeCode.String =>
            type.Name.ToLowerInvariant(),
        _ => type == typeof(object) ? "object" : type == typeof(void) ? "void" : null,
    };
}
