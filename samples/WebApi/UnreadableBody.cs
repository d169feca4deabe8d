using System.Text.Json;
using Microsoft.AspNetCore.Diagnostics;

namespace WebApi;

/// <summary>Says where a body could not be read. ASP.NET Core's own 400 has no detail.</summary>
public class UnreadableBody : IExceptionHandler
{
    public async ValueTask<bool> TryHandleAsync(HttpContext httpContext, Exception exception, CancellationToken cancellationToken)
    {
        if (exception is not BadHttpRequestException refused)
        {
            return false;
        }

        IResult problem = refused.InnerException is JsonException { Path: { } path }
            ? TypedResults.ValidationProblem([new(path, ["This is not valid JSON, or not of the expected type."])])
            : TypedResults.Problem("The body must be a JSON object in UTF-8.", statusCode: refused.StatusCode);
        await problem.ExecuteAsync(httpContext);
        return true;
    }
}
