using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace MongoRepositories.AspNetCore;

/// <summary>Reads a request's body as one JSON object whose names and texts are all valid Unicode.</summary>
internal static class PatchBody
{
    private const string Root = "$";

    public static IReadOnlyList<string> MediaTypes { get; } = ["application/merge-patch+json", "application/json"];

    public static async Task<JsonElement> ReadAsync(HttpContext context, JsonSerializerOptions options)
    {
        var encoding = EncodingOf(context);
        var body = context.Request.Body;
        using var transcoded = encoding is UTF8Encoding ? null : Encoding.CreateTranscodingStream(body, encoding, Encoding.UTF8, true);
        var reading = new JsonDocumentOptions
        {
            MaxDepth = options.MaxDepth,
            AllowTrailingCommas = options.AllowTrailingCommas,
            CommentHandling = options.ReadCommentHandling,
        };
        try
        {
            using var document = await JsonDocument.ParseAsync(transcoded ?? body, reading, context.RequestAborted).ConfigureAwait(false);
            var json = document.RootElement;
            CheckKeysAndText(json, []);
            return json.ValueKind == JsonValueKind.Object ? json.Clone() : throw new InvalidPatchException(Root, "must be a JSON object");
        }
        catch (Exception error) when (error is JsonException or DecoderFallbackException)
        {
            throw new InvalidPatchException(Root, "is not valid JSON, or is nested too deeply", error);
        }
    }

    private static Encoding EncodingOf(HttpContext context)
    {
        if (!MediaTypeHeaderValue.TryParse(context.Request.ContentType, out var type)
            || !MediaTypes.Contains(type.MediaType.Value, StringComparer.OrdinalIgnoreCase))
        {
            // Error handlers clear the headers that are set before them.
            context.Response.OnStarting(() =>
            {
                context.Response.Headers["Accept-Patch"] = string.Join(", ", MediaTypes);
                return Task.CompletedTask;
            });
            throw new EditException($"The body must be {string.Join(" or ", MediaTypes)}.", StatusCodes.Status415UnsupportedMediaType);
        }

        try
        {
            return HeaderUtilities.RemoveQuotes(type.Charset).Value is { Length: > 0 } charset
                ? Encoding.GetEncoding(charset, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback)
                : Encoding.UTF8;
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw EditException.UnknownCharset();
        }
    }

    // The parser lets broken text and repeated keys pass, and they would fail wherever they are first read.
    private static void CheckKeysAndText(JsonElement json, List<string> path)
    {
        try
        {
            switch (json.ValueKind)
            {
                case JsonValueKind.String:
                    _ = json.GetString();
                    break;
                case JsonValueKind.Array:
                    json.EnumerateArray().ToList().ForEach(item => CheckKeysAndText(item, path));
                    break;
                case JsonValueKind.Object:
                    CheckMembers(json, path);
                    break;
            }
        }
        catch (InvalidOperationException error)
        {
            throw new InvalidPatchException(path.Count == 0 ? Root : string.Join('.', path), "has text that is not valid Unicode", error);
        }
    }

    private static void CheckMembers(JsonElement json, List<string> path)
    {
        HashSet<string> seen = [];
        foreach (var entry in json.EnumerateObject())
        {
            path.Add(entry.Name);
            if (!seen.Add(path[^1]))
            {
                throw new InvalidPatchException(string.Join('.', path), "is given twice");
            }

            CheckKeysAndText(entry.Value, path);
            path.RemoveAt(path.Count - 1);
        }
    }
}
