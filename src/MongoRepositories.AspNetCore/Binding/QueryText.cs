using Microsoft.AspNetCore.Http;

namespace MongoRepositories.AspNetCore;

/// <summary>Reads the query string as people type it: names in any case, spaces around anything, and empty values.</summary>
internal static class QueryText
{
    public static bool IsNamed(string key, string name) => key.AsSpan().Trim().Equals(name, StringComparison.OrdinalIgnoreCase);

    /// <summary>The names that have a value, and those without an equals sign, which is how <c>age>30</c> arrives.</summary>
    public static IEnumerable<string> GivenNames(this HttpRequest request) => request.Query
        .Where(pair => !pair.Value.All(string.IsNullOrWhiteSpace))
        .Select(pair => pair.Key)
        .Concat((request.QueryString.Value ?? "").TrimStart('?').Split('&')
            .Where(part => !part.Contains('='))
            .Select(part => Uri.UnescapeDataString(part.Replace('+', ' ')))
            .Where(name => !string.IsNullOrWhiteSpace(name)));

    public static List<string> Values(this HttpRequest request, string name) =>
    [
        .. request.Query.Where(pair => IsNamed(pair.Key, name))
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
}
