using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace MongoRepositories.Errors;

/// <summary>The warnings of one registration. Each is logged once, and waits here while there is no logger yet.</summary>
internal sealed partial class WarningLog
{
    public const string Category = "MongoRepositories";

    private readonly Lock _changing = new();
    private readonly OrderedDictionary<string, WarningKind> _raised = [];
    private readonly Dictionary<ILoggerFactory, ILogger> _loggers = [];

    public bool IsStrict { get; set; }

    /// <summary>For what a declaration shows. Under <c>Strict()</c> it joins the problems, which the caller throws.</summary>
    public void WarnOrRefuse(Warning warning, List<string> problems)
    {
        if (!IsStrict)
        {
            Warn(warning);
        }
        else if (!warning.IsAccepted)
        {
            problems.Add(warning.Text);
        }
    }

    /// <summary>For what only the data or a call shows. That never fails, as a program that has started must keep running.</summary>
    public void Warn(Warning warning)
    {
        if (warning.IsAccepted)
        {
            return;
        }

        var text = warning.Text;
        ILogger[] loggers;
        lock (_changing)
        {
            loggers = _raised.TryAdd(text, warning.Kind) ? [.. _loggers.Values] : [];
        }

        foreach (var logger in loggers)
        {
            Write(logger, warning.Kind, text);
        }
    }

    /// <summary>Logs the warnings so far, and later ones as they come. A second call for the same container does nothing.</summary>
    public void LogTo(IServiceProvider services)
    {
        if (services.GetService<ILoggerFactory>() is not { } factory)
        {
            return;
        }

        var logger = factory.CreateLogger(Category);
        KeyValuePair<string, WarningKind>[] waiting;
        lock (_changing)
        {
            waiting = _loggers.TryAdd(factory, logger) ? [.. _raised] : [];
        }

        foreach (var (text, kind) in waiting)
        {
            Write(logger, kind, text);
        }
    }

    [LoggerMessage(100, LogLevel.Warning, "{Kind}: {Warning}", EventName = "Warning")]
    private static partial void Write(ILogger logger, WarningKind kind, string warning);
}
