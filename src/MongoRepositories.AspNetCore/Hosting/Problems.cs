using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using MongoDB.Driver;
using MongoDB.Driver.Linq;

namespace MongoRepositories.AspNetCore;

/// <summary>Says what a client is told of an exception. The library's and the driver's messages are for the log only.</summary>
internal static class Problems
{
    private const int WriteConflict = 112, DocumentTooLarge = 10334, UpdatedDocumentTooLarge = 17419;

    /// <summary>Null for an exception that is none of this library's business.</summary>
    public static ProblemDetails? For(Exception error, HttpRequest request) => error switch
    {
        RequestException refused => Refusal(refused),
        EditException refused => Problem(refused.StatusCode, refused.Message),
        EntityValidationException invalid => Invalid(invalid, request.HttpContext),
        InvalidPatchException refused => Invalid(refused.Path, refused.Message),
        InvalidOperationException when IsUnknownCharset(error, request) => For(EditException.UnknownCharset(), request),
        OptimisticLockingException when request.HttpContext.Features.Get<IfMatch>() is not null => For(EditException.Stale(), request),
        DataAccessException { ServerCode: DocumentTooLarge or UpdatedDocumentTooLarge }
            when request.HttpContext.Features.Get<IPatchBinder>() is not null =>
            Problem(StatusCodes.Status413PayloadTooLarge, "The patch would make the resource too large to store."),
        InvalidScrollPositionException => ParameterWith(request, value => ScrollPosition.TryParse(value, out _)) is { } name
            ? Refusal(new(name, "is a token for another sort. Keep the sort, or start again without the token"))
            : Problem(StatusCodes.Status400BadRequest, "The scroll token is for another sort. Keep the sort, or start again without it."),

        // If no parameter holds the name, the mistake is the application's.
        UnknownPropertyException unknown when ParameterWith(request, value => Mentions(value, unknown.Property)) is { } name =>
            Refusal(new(name, "names a property that is not supported here")),
        DuplicateKeyException => Problem(StatusCodes.Status409Conflict, "A value that must be unique is already in use."),
        OptimisticLockingException or DataAccessException { ServerCode: WriteConflict } =>
            Problem(StatusCodes.Status409Conflict, "The resource was changed or deleted in the meantime. Read it again, then retry."),
        DataAccessResourceException or DataAccessException { IsTransient: true } or MongoConnectionException => Unavailable(),
        TimeoutException when IsDatabaseError(error) => Unavailable(),
        _ => IsDatabaseError(error) ? Unexpected() : null,
    };

    public static bool HasDatabaseCause(Exception? error) => error is not null
        && (IsDatabaseError(error)
            || (error is AggregateException all ? all.InnerExceptions.Any(HasDatabaseCause) : HasDatabaseCause(error.InnerException)));

    public static ProblemDetails Unexpected() => Problem(StatusCodes.Status500InternalServerError, "The request could not be completed.");

    // The driver also throws TimeoutException, FormatException and others that are no MongoException.
    private static bool IsDatabaseError(Exception error) =>
        error is DataAccessException or MongoException or ExpressionNotSupportedException
        || (error is not OperationCanceledException && error.Source?.StartsWith("MongoDB.", StringComparison.Ordinal) == true);

    private static ProblemDetails Unavailable() =>
        Problem(StatusCodes.Status503ServiceUnavailable, "The service is unavailable at the moment. Try again later.");

    // A minimal API reads its JSON body with ReadFromJsonAsync, which has no exception of its own for this.
    private static bool IsUnknownCharset(Exception error, HttpRequest request) =>
        error is { Source: "Microsoft.AspNetCore.Http.Extensions", InnerException: ArgumentException or NotSupportedException }
        && request.ContentType?.Contains("charset", StringComparison.OrdinalIgnoreCase) == true;

    private static ProblemDetails Refusal(RequestException refused) => refused.StatusCode == StatusCodes.Status400BadRequest
        ? Invalid(refused.Parameter, refused.Message)
        : Problem(refused.StatusCode, refused.Message);

    private static ProblemDetails Invalid(string name, string message) => Invalid(message, errors: new() { [name] = [message] });

    private static ProblemDetails Invalid(EntityValidationException invalid, HttpContext context)
    {
        // UseExceptionHandler takes the endpoint off the request.
        var endpoint = context.Features.Get<IExceptionHandlerFeature>()?.Endpoint ?? context.GetEndpoint();
        var options = ApplicationJson.OptionsFor(endpoint?.Metadata ?? EndpointMetadataCollection.Empty, context.RequestServices);
        var errors = invalid.Failures.GroupBy(failure => failure.GetJsonPath(options), failure => failure.Message);
        return Invalid("One or more values are not valid.", errors.ToDictionary(same => same.Key, same => same.ToArray()));
    }

    // The shape of ASP.NET Core's own validation problems.
    private static ProblemDetails Invalid(string detail, Dictionary<string, string[]> errors)
    {
        var problem = Problem(StatusCodes.Status400BadRequest, detail);
        problem.Extensions["errors"] = errors;
        return problem;
    }

    private static ProblemDetails Problem(int status, string detail) => new() { Status = status, Detail = detail };

    private static bool Mentions(string value, string property) =>
        value == property || value.Split([',', ' ']).Contains(property, StringComparer.OrdinalIgnoreCase);

    private static string? ParameterWith(HttpRequest request, Func<string, bool> test) =>
        request.Query.FirstOrDefault(pair => pair.Value.Any(value => value is not null && test(value.Trim()))).Key?.Trim();
}
