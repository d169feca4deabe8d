using Microsoft.AspNetCore.Http;

namespace MongoRepositories.AspNetCore;

/// <summary>An edit that is refused as a whole. Its message is written for the client.</summary>
internal sealed class EditException(string message, int statusCode) : BadHttpRequestException(message, statusCode)
{
    public static EditException NotFound() => new("The resource does not exist.", StatusCodes.Status404NotFound);

    public static EditException Stale() => new(
        "If-Match does not hold the resource's current ETag, with its quotes. Read the resource again, then retry.",
        StatusCodes.Status412PreconditionFailed);

    public static EditException UnknownCharset() =>
        new("The body's charset is not supported. Send it in UTF-8.", StatusCodes.Status415UnsupportedMediaType);
}
