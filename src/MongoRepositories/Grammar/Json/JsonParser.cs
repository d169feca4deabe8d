using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace MongoRepositories.Grammar.Json;

/// <summary>Reads JSON as the shell takes it: single quotes, bare keys, pattern literals and calls, and placeholders.</summary>
internal sealed class JsonParser(string text, IReadOnlyList<string> parameters)
{
    private const int DeepestNesting = 100;

    private static readonly string[] Words = ["true", "false", "null", "NaN", "Infinity", "-Infinity", "MinKey", "MaxKey"];
    private static readonly string[] Calls = ["ObjectId", "ISODate", "Date", "UUID", "NumberInt", "NumberLong", "NumberDecimal"];
    private static readonly Regex Number = new(@"^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?\z");

    private int _at;

    private char Current => _at < text.Length ? text[_at] : '\0';

    /// <exception cref="JsonException">The text is not well formed.</exception>
    public JsonNode Parse()
    {
        var value = ReadValue(depth: 0);
        SkipSpace();
        return _at == text.Length
            ? value
            : throw new JsonException("there is more text after the end. Remove it, or check the brackets", _at);
    }

    private JsonNode ReadValue(int depth)
    {
        SkipSpace();
        var start = _at;
        if (depth > DeepestNesting)
        {
            throw new JsonException($"it is nested more than {DeepestNesting} levels deep. Flatten it", start);
        }

        return Current switch
        {
            '{' => ReadObject(depth),
            '[' => new JsonArray(start, ReadList(']', () => ReadValue(depth + 1))),
            '\'' or '"' or '/' => ReadText(),
            '?' => ReadPlaceholder(inText: false) ?? throw Expected("a parameter's number or name after '?'"),
            _ => ReadScalar(),
        };
    }

    private JsonObject ReadObject(int depth)
    {
        HashSet<string> keys = [];
        return new(_at, ReadList('}', () =>
        {
            var start = _at;
            var key = Current is '\'' or '"' ? ReadText().Constant : Take(next => IsNamePart(next) || next is '$' or '.');
            if (key is null || Current == '?')
            {
                throw new JsonException(
                    "a placeholder cannot be a key, or part of one. Write the field's name, or use the template", start);
            }

            if (_at == start || key.Length == 0 || key.Contains('\0'))
            {
                throw new JsonException("a key is expected", start);
            }

            Require(':');
            return keys.Add(key)
                ? new JsonMember(key, start, ReadValue(depth + 1))
                : throw new JsonException($"the key '{key}' stands twice. Put both conditions under one, or use $and", start);
        }));
    }

    private List<T> ReadList<T>(char end, Func<T> readItem)
    {
        List<T> items = [];
        _at++;
        while (!Skip(end))
        {
            items.Add(readItem());
            if (!Skip(',') && Current != end)
            {
                throw Expected($"',' or '{end}'");
            }
        }

        return items;
    }

    private JsonScalar ReadScalar()
    {
        var start = _at;
        var word = ReadWord();
        if (word == "new")
        {
            SkipSpace();
            word = ReadWord();
        }

        if (Words.Contains(word) || Number.IsMatch(word))
        {
            return new(start, word);
        }

        if (!Calls.Contains(word))
        {
            throw new JsonException(word.Length == 0 ? "a value is expected" : $"'{word}' is not a value. Put text in quotes", start);
        }

        Require('(');
        SkipSpace();
        var argument = Current is '\'' or '"' ? ReadText().Constant : Current == '?' ? null : ReadWord();
        if (argument is null || argument.Length == 0 || !argument.All(one => IsNamePart(one) || one is '-' or '+' or '.' or ':'))
        {
            throw new JsonException($"{word} needs one constant. For an argument, write the placeholder alone: it keeps its type", start);
        }

        Require(')');
        return new(start, $"{(word == "Date" ? "ISODate" : word)}('{argument}')");
    }

    private JsonText ReadText()
    {
        var (start, end) = (_at, text[_at++]);
        List<object> parts = [];
        var run = new StringBuilder();
        var inClass = false;
        while (Current != end || inClass)
        {
            if (_at >= text.Length)
            {
                throw new JsonException($"the {end} here is never closed. Add the closing {end}", start);
            }

            if (Current == '?' && ReadPlaceholder(inText: true) is { } placeholder)
            {
                parts.Add(run.ToString());
                parts.Add(placeholder);
                run.Clear();
            }
            else if (Current == '\\' && _at + 1 < text.Length)
            {
                run.Append(end == '/' ? text.Substring(_at, 2) : Unescape());
                _at += 2;
            }
            else
            {
                inClass = end == '/' && (Current == '[' || (inClass && Current != ']'));
                run.Append(text[_at++]);
            }
        }

        _at++;
        var flags = end == '/' ? Take(char.IsLetter) : null;
        return flags?.All(flag => flag is 'i' or 'm' or 's' or 'x' or 'u') == false
            ? throw new JsonException($"'{flags}' are not flags that MongoDB knows. Use i, m, s, x or u", _at - flags.Length)
            : new(start, [.. parts.Append(run.ToString()).Where(part => part is not "")], flags);
    }

    // Any other backslash stays, as it is most likely part of a pattern.
    private string Unescape()
    {
        var escaped = text[_at + 1];
        if (escaped == 'u')
        {
            var digits = text.Substring(_at + 2, Math.Min(4, text.Length - _at - 2));
            _at += 4;
            return digits.Length == 4 && ushort.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var code)
                ? ((char)code).ToString()
                : throw new JsonException("\\u needs four hex digits", _at - 4);
        }

        return escaped switch
        {
            'n' => "\n",
            'r' => "\r",
            't' => "\t",
            '\\' or '\'' or '"' or '/' or '?' => escaped.ToString(),
            _ => $"\\{escaped}",
        };
    }

    // In text, a question mark before a word that is no parameter is only a question mark.
    private JsonPlaceholder? ReadPlaceholder(bool inText)
    {
        var start = _at++;
        var isRegistered = Current == '#' && !(inText && text[start - 1] == '(');
        _at += isRegistered ? 1 : 0;
        var isNumber = !isRegistered && Current is >= '0' and <= '9';
        var name = Take(isNumber ? next => next is >= '0' and <= '9' : IsNamePart);
        var parameter = !isNumber ? parameters.ToList().IndexOf(name)
            : int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number
            : -1;
        if (name.Length == 0 || (inText && !isRegistered && !isNumber && parameter < 0))
        {
            _at = inText ? start : _at;
            return null;
        }

        if (!isRegistered && (parameter < 0 || parameter >= parameters.Count))
        {
            var known = parameters.Count == 0 ? "The method has none" : $"Use ?0 to ?{parameters.Count - 1}, or a parameter's name";
            var advice = isNumber ? "" : Spelling.DidYouMean(Spelling.Closest(name, parameters));
            throw new JsonException($"?{name} is not a parameter.{advice} {known}", start);
        }

        List<string> members = [];
        while (Current == '.' && _at + 1 < text.Length
            && (inText ? !isNumber && char.IsUpper(text[_at + 1]) : IsNamePart(text[_at + 1])))
        {
            _at++;
            members.Add(Take(IsNamePart));
        }

        return new(start, text.Substring(start, _at - start), isRegistered ? null : parameter, name, members);
    }

    private static bool IsNamePart(char character) => char.IsLetterOrDigit(character) || character == '_';

    private string ReadWord() => Take(next => IsNamePart(next) || next is '-' or '+' or '.');

    private string Take(Func<char, bool> belongs)
    {
        var start = _at;
        while (_at < text.Length && belongs(text[_at]))
        {
            _at++;
        }

        return text.Substring(start, _at - start);
    }

    private void SkipSpace() => Take(char.IsWhiteSpace);

    private bool Skip(char expected)
    {
        SkipSpace();
        var isThere = Current == expected;
        _at += isThere ? 1 : 0;
        return isThere;
    }

    private void Require(char expected) => _ = Skip(expected) ? true : throw Expected($"'{expected}'");

    private JsonException Expected(string what) =>
        new(_at >= text.Length ? $"it ends where {what} is expected" : $"{what} is expected", Math.Min(_at, text.Length));
}
