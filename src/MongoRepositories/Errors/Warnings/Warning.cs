namespace MongoRepositories.Errors;

/// <summary>Something that works, but hardly as its author meant.</summary>
/// <param name="Kind">What it is about.</param>
/// <param name="Message">Names the member, the cause and the cure. Equal messages are logged once, so it holds no stored value.</param>
/// <param name="Attributes">Those of the member and of its type, where an <see cref="AcceptWarningAttribute"/> may be.</param>
internal sealed record Warning(WarningKind Kind, string Message, IEnumerable<Attribute> Attributes)
{
    public bool IsAccepted => Attributes.OfType<AcceptWarningAttribute>().Any(accepted => accepted.Kind == Kind);

    public string Text => IsAboutRepository
        ? $"{Message} If it is meant, add [AcceptWarning(WarningKind.{Kind})]."
        : $"{Message} If it is meant, add [AcceptWarning(WarningKind.{Kind})], or call AcceptWarning in Map<T>.";

    // Map<T> stands in only for the attributes of stored classes.
    private bool IsAboutRepository => Kind is WarningKind.IgnoredSubject or WarningKind.DifferentItems or WarningKind.PipelineField
        or WarningKind.HiddenMethod or WarningKind.InvalidRedeclaration or WarningKind.ScannedFake or WarningKind.ScopedService;
}
