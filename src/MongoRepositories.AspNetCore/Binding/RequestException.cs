using Microsoft.AspNetCore.Http;

namespace MongoRepositories.AspNetCore;

/// <summary>A request that cannot be bound. Its message is written for the client, and repeats none of the request's values.</summary>
internal sealed class RequestException(string parameter, string problem, int statusCode = StatusCodes.Status400BadRequest)
    : BadHttpRequestException($"The parameter '{OnOneLine(parameter)}' {problem}.", statusCode)
{
    public string Parameter { get; } = parameter;

    // An unknown name is the client's text, and the message is logged.
    private static string OnOneLine(string name) => string.Concat(name.Select(character => char.IsControl(character) ? '?' : character));
}
