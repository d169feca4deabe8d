using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace MongoRepositories.AspNetCore;

/// <summary>The request's address with another value for one parameter. It has no host, so it is right behind a proxy too.</summary>
internal sealed class LinkBuilder(string path, string? query, string parameter)
{
    public static LinkBuilder For(HttpRequest request, string parameter) =>
        new(request.PathBase.Add(request.Path).ToUriComponent(), request.QueryString.Value, parameter);

    /// <param name="value">Null leaves the parameter out.</param>
    public string With(string? value)
    {
        var link = new StringBuilder(path);
        foreach (var pair in new QueryStringEnumerable(query))
        {
            if (pair.DecodeName().ToString() is var name && !QueryText.Gives(name, parameter))
            {
                Append(name, pair.DecodeValue().ToString());
            }
        }

        if (value is not null)
        {
            Append(parameter, value);
        }

        return link.ToString();

        // A comma is legal in a query, and keeps sort=age,desc readable.
        void Append(string name, string text) => link.Append(link.Length == path.Length ? '?' : '&')
            .Append(Uri.EscapeDataString(name))
            .Append('=')
            .Append(Uri.EscapeDataString(text).Replace("%2C", ",", StringComparison.Ordinal));
    }
}
