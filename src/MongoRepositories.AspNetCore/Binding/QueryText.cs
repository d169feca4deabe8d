using System.Globalization;
using Microsoft.AspNetCore.Http;

namespace MongoRepositories.AspNetCore;

/// <summary>Reads the query string as people type it: names in any case, spaces around anything, and empty values.</summary>
internal static class QueryText
{
    public static bool IsNamed(string key, string name) => key.AsSpan().Trim().Equals(name, StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether a key is the name, or an item of it as clients write arrays: <c>age[]</c> or <c>age[0]</c>.</summary>
    public static bool Gives(string key, string name) => PlaceIn(key, name) is not null;

    /// <summary>The names that have a value, and those without an equals sign, which is how <c>age>30</c> arrives.</summary>
    public static IEnumerable<string> GivenNames(this HttpRequest request) => request.Query
        .Where(pair => !pair.Value.All(string.IsNullOrWhiteSpace))
        .Select(pair => pair.Key)
        .Concat((request.QueryString.Value ?? "").TrimStart('?').Split('&')
            .Where(part => !part.Contains('='))
            .Select(part => Uri.UnescapeDataString(part.Replace('+', ' ')))
            .Where(name => !string.IsNullOrWhiteSpace(name) && !IsCacheBuster(name)));

    public static List<string> Values(this HttpRequest request, string name) =>
    [
        .. request.Query.Where(pair => Gives(pair.Key, name))
            .OrderBy(pair => PlaceIn(pair.Key, name))
            .SelectMany(pair => pair.Value)
            .Where(value => !string.IsNullOrWhiteSpace(value))
            .Select(value => value!.Trim()),
    ];

    public static string? Value(this HttpRequest request, string name) => request.Values(name).Distinct().ToList() switch
    {
        [] => null,
        [var only] => only,
        _ => throw new RequestException(name, "takes one value"),
    };

    /// <summary>A count that is too large for an <see cref="int"/> is the largest one.</summary>
    public static int? Count(this HttpRequest request, string name, int least)
    {
        if (request.Value(name) is not { } text)
        {
            return null;
        }

        var count = !text.All(char.IsAsciiDigit) ? -1 : int.TryParse(text, out var number) ? number : int.MaxValue;
        return count >= least ? count : throw new RequestException(name, $"must be a whole number, {least} or more");
    }

    /// <summary>The index in the key's brackets, or else 0. Null if the key is for another name.</summary>
    private static int? PlaceIn(string key, string name)
    {
        var text = key.AsSpan().Trim();
        return !text.StartsWith(name, StringComparison.OrdinalIgnoreCase) ? null : text[name.Length..] switch
        {
            [] or ['[', ']'] => 0,
            ['[', .. var digits, ']'] when int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var index) => index,
            _ => null,
        };
    }

    // A time or a random number, as in ?1717171717000. A shorter number may be meant as a value.
    private static bool IsCacheBuster(string name) => name.Length >= 10 && name.All(character => character is (>= '0' and <= '9') or '.');
}
