namespace MongoRepositories.Mapping;

internal static class Limits
{
    /// <summary>The nesting that MongoDB documents as its limit.</summary>
    public const int WriteDepth = 100;

    /// <summary>Above what servers accept in practice, so that whatever is stored loads.</summary>
    public const int ReadDepth = 200;

    /// <summary>Of a filter, an update or a stage. The driver writes 100 levels, and the command around it takes some.</summary>
    public const int QueryDepth = 90;

    /// <summary>Of what a save merges on the server. Each level takes about ten in the command, of which the server reads 200.</summary>
    public const int MergeDepth = 14;

    /// <summary>Of a lambda. The driver's translator gets this far on a stack of 1 MB, with room to spare.</summary>
    public const int ExpressionDepth = 500;

    /// <summary>A length and a terminator.</summary>
    public const int EmptyDocumentBytes = 5;

    public const int DocumentBytes = 16 << 20;

    /// <summary>Of the update of a merge patch. It leaves room for the filter and for what the write steps add.</summary>
    public const int PatchBytes = 15 << 20;

    /// <summary>Below what the pattern engine of every supported server accepts.</summary>
    public const int PatternBytes = 16_000;

    /// <summary>MongoDB's limit.</summary>
    public const int SortKeys = 32;
}
