using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace MongoRepositories.AspNetCore;

/// <summary>The strong tags of a request's <c>If-Match</c>. As a feature of the request, it makes a version conflict a 412.</summary>
internal sealed record IfMatch(HashSet<string> Tags)
{
    /// <summary>Null if any version will do. By RFC 9110, a weak tag or a malformed header matches none.</summary>
    public static IfMatch? Of(HttpRequest request, bool isRequired)
    {
        var header = request.Headers.IfMatch;
        if (header.Count == 0 && isRequired)
        {
            throw new EditException(
                "This request needs an If-Match header with the resource's ETag.", StatusCodes.Status428PreconditionRequired);
        }

        if (header.Count == 0 || header.ToString().Trim() == "*")
        {
            return null;
        }

        return EntityTagHeaderValue.TryParseStrictList(header!, out var tags) && !tags.Contains(EntityTagHeaderValue.Any)
            ? new([.. tags.Where(tag => !tag.IsWeak).Select(tag => tag.Tag.ToString())])
            : new([]);
    }
}
