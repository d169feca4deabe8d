using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.Logging;

namespace MongoRepositories.AspNetCore;

/// <summary>
/// Answers with problem details wherever an exception is caught first: in <c>UseExceptionHandler</c>, in the developer exception
/// page or, if the application has neither, at the outside of the pipeline.
/// </summary>
internal sealed partial class ProblemResponder(ILogger<ProblemResponder> logger) : IExceptionHandler, IDeveloperPageExceptionFilter
{
    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context).ConfigureAwait(false);
        }
        catch (Exception error) when (!context.Response.HasStarted && Problems.For(error, context.Request) is { } problem)
        {
            context.Response.Clear();
            await LogAndWriteAsync(context, problem, error).ConfigureAwait(false);
        }
    }

    public async ValueTask<bool> TryHandleAsync(HttpContext httpContext, Exception exception, CancellationToken cancellationToken)
    {
        if (Problems.For(exception, httpContext.Request) is not { } problem)
        {
            return false;
        }

        await LogAndWriteAsync(httpContext, problem, exception).ConfigureAwait(false);
        return true;
    }

    // The page has logged the exception already. It would also show the inner exceptions of one that the application wrapped.
    public Task HandleExceptionAsync(ErrorContext errorContext, Func<ErrorContext, Task> next)
    {
        var (context, error) = (errorContext.HttpContext, errorContext.Exception);
        var problem = Problems.For(error, context.Request) ?? (Problems.HasDatabaseCause(error) ? Problems.Unexpected() : null);
        return problem is null ? next(errorContext) : WriteAsync(context, problem);
    }

    private static async Task WriteAsync(HttpContext context, ProblemDetails problem)
    {
        // With a controller's endpoint in sight, MVC's writer takes over, and writes nothing unless it is an [ApiController].
        var endpoint = context.GetEndpoint();
        context.SetEndpoint(null);
        try
        {
            await TypedResults.Problem(problem).ExecuteAsync(context).ConfigureAwait(false);
        }
        finally
        {
            context.SetEndpoint(endpoint);
        }
    }

    private Task LogAndWriteAsync(HttpContext context, ProblemDetails problem, Exception error)
    {
        var level = problem.Status >= StatusCodes.Status500InternalServerError ? LogLevel.Error : LogLevel.Debug;
        LogProblem(level, problem.Status, error);
        return WriteAsync(context, problem);
    }

    [LoggerMessage(EventId = 1, Message = "The request failed, and was answered with status {Status}.")]
    private partial void LogProblem(LogLevel level, int? status, Exception error);
}
