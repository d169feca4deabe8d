namespace MongoRepositories.Grammar.Names;

/// <summary>The words of a method name that are not properties.</summary>
internal static class Vocabulary
{
    public const string By = "By";
    public const string Watch = "Watch";
    public const string Or = "Or";
    public const string Desc = "Desc";
    public const string AsyncSuffix = "Async";

    public static IReadOnlyDictionary<string, QueryAction> Verbs { get; } = new Dictionary<string, QueryAction>
    {
        ["Find"] = QueryAction.Find,
        ["Read"] = QueryAction.Find,
        ["Get"] = QueryAction.Find,
        ["Query"] = QueryAction.Find,
        ["Search"] = QueryAction.Find,
        ["Stream"] = QueryAction.Find,
        ["Count"] = QueryAction.Count,
        ["Exists"] = QueryAction.Exists,
        ["Delete"] = QueryAction.Delete,
        ["Remove"] = QueryAction.Delete,
        [Watch] = QueryAction.Watch,
    };

    public static IReadOnlyDictionary<string, Keyword> Keywords { get; } = ListKeywords();

    public static IReadOnlyList<string> KeywordWords { get; } = [.. Keywords.Keys];

    public static IReadOnlyList<string> Connectives { get; } = ["And", Or];

    public static IReadOnlyList<string> IgnoreCase { get; } = ["IgnoreCase", "IgnoringCase"];

    public static IReadOnlyList<string> AllIgnoreCase { get; } = ["AllIgnoreCase", "AllIgnoringCase"];

    public static IReadOnlyList<string> OrderBy { get; } = ["OrderBy"];

    public static IReadOnlyList<string> Directions { get; } = ["Asc", Desc];

    public static IReadOnlyList<string> Async { get; } = [AsyncSuffix];

    /// <summary>The plainest word for a keyword.</summary>
    public static string Spell(Keyword keyword) => keyword switch
    {
        Keyword.Equal => "Is",
        Keyword.NotEqual => "Not",
        _ => keyword.ToString(),
    };

    /// <summary>Whether a name is of the form Verb…By….</summary>
    public static bool HasQueryForm(string name) => Verbs.Keys.Any(verb => name.HasWord(0, verb))
        && Enumerable.Range(0, name.Length).Any(position => name.HasWord(position, By));

    private static Dictionary<string, Keyword> ListKeywords()
    {
        var words = new Dictionary<string, Keyword>
        {
            ["Is"] = Keyword.Equal,
            ["Equals"] = Keyword.Equal,
            ["Exists"] = Keyword.Exists,
            ["Regex"] = Keyword.Regex,
            ["Matches"] = Keyword.Regex,
            ["MatchesRegex"] = Keyword.Regex,
            ["StartsWith"] = Keyword.StartingWith,
            ["EndsWith"] = Keyword.EndingWith,
            ["Contains"] = Keyword.Containing,
            ["NotContains"] = Keyword.NotContaining,
        };
        Keyword[] withOptionalIs =
        [
            Keyword.NotEqual, Keyword.GreaterThan, Keyword.GreaterThanEqual, Keyword.LessThan, Keyword.LessThanEqual, Keyword.Between,
            Keyword.Null, Keyword.NotNull, Keyword.True, Keyword.False, Keyword.Empty, Keyword.NotEmpty, Keyword.In, Keyword.NotIn,
            Keyword.StartingWith, Keyword.EndingWith, Keyword.Containing, Keyword.NotContaining, Keyword.Like, Keyword.NotLike,
            Keyword.Near, Keyword.Within,
        ];
        foreach (var keyword in withOptionalIs)
        {
            words[Spell(keyword)] = words["Is" + Spell(keyword)] = keyword;
        }

        words["After"] = words["IsAfter"] = Keyword.GreaterThan;
        words["Before"] = words["IsBefore"] = Keyword.LessThan;
        return words;
    }
}
