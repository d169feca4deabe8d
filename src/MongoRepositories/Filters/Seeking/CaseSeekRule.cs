using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>
/// Lets a plain index find a text, or a prefix, whose case is ignored. The server would try such a pattern on every key, so the
/// spellings of the text's start go beside it, each a point or a range of the index. The pattern still decides what matches.
/// </summary>
internal sealed class CaseSeekRule : FilterRule
{
    // The server compiles each prefix, while it only sorts whole texts. Many patterns in one filter share a larger budget.
    private const int PrefixesOfOne = 64, PrefixesOfAll = 4096, TextsOfOne = 512, TextsOfAll = 16_384;

    private readonly int _mostPrefixes;
    private readonly int _mostTexts;
    private readonly bool _skipsLists;

    private CaseSeekRule(int patterns, bool skipsLists)
    {
        _mostPrefixes = Math.Min(PrefixesOfOne, PrefixesOfAll / patterns);
        _mostTexts = Math.Min(TextsOfOne, TextsOfAll / patterns);
        _skipsLists = skipsLists;
    }

    public override bool SeesNegations => false;

    public static BsonDocument Apply(BsonDocument filter, FieldScope scope, bool isPositional)
    {
        var patterns = CountPatterns(filter);
        if (patterns == 0)
        {
            return filter;
        }

        // One more condition on a list could change which item $ stands for.
        var rule = new CaseSeekRule(patterns, skipsLists: isPositional);
        return new FilterWalk(rule, FilterOrigin.Stored).Filter(filter, scope) ?? filter;
    }

    public override BsonDocument? Rewrite(in FieldCondition condition)
    {
        var isOneValue = condition.Path?.Field is { CrossesArray: false, Codec.Kind: Grammar.ValueKind.Text, Stored: var stored }
            && stored == condition.Name;
        if ((_skipsLists && !isOneValue) || SoughtBy(condition) is not { } sought || !sought.Any(one => one.IsBsonRegularExpression))
        {
            return null;
        }

        HashSet<BsonValue> seeks = [];
        foreach (var value in sought)
        {
            if (SeeksFor(value) is not { } more)
            {
                return null;
            }

            seeks.UnionWith(more);
        }

        // The server takes a list of one text for an equality, which an upsert would copy into its new document.
        if (seeks.Count == 1 && seeks.First() is BsonString only)
        {
            seeks.Add($"{only.Value} ");
        }

        var seek = Conditions.Test(condition.Name, "$in", new BsonArray(seeks));
        return FilterWalk.Join(condition.Name, [new(condition.Name, condition.Test), seek]);
    }

    private static int CountPatterns(BsonValue value)
    {
        var count = value.IsBsonRegularExpression ? 1 : 0;
        if (value is BsonDocument document)
        {
            for (var index = 0; index < document.ElementCount; index++)
            {
                var element = document.GetElement(index);
                count += element.Name == "$regex" ? 1 : CountPatterns(element.Value);
            }
        }
        else if (value is BsonArray items)
        {
            for (var index = 0; index < items.Count; index++)
            {
                count += CountPatterns(items[index]);
            }
        }

        return count;
    }

    /// <summary>The values and patterns of which the field must match one; null if they cannot need a seek.</summary>
    private static BsonArray? SoughtBy(in FieldCondition condition)
    {
        if (condition.Operators is not { } operators)
        {
            return condition.Test is BsonRegularExpression only && CaselessText.IgnoresCase(only.Options) ? [only] : null;
        }

        var options = operators.GetValue("$options", null) as BsonString;
        return operators.GetValue("$regex", null) switch
        {
            BsonRegularExpression pattern when options is null => [pattern],
            BsonString pattern when options is not null => [new BsonRegularExpression(pattern.Value, options.Value)],
            _ => operators.GetValue("$in", null) as BsonArray,
        };
    }

    /// <summary>What an index can find, and covers all that the value matches; null if there is no such thing.</summary>
    private IEnumerable<BsonValue>? SeeksFor(BsonValue value)
    {
        if (value is not BsonRegularExpression pattern)
        {
            return [value];
        }

        var text = CaselessText.Of(pattern);
        if (text?.WholeSpellings(_mostTexts) is { } spellings)
        {
            return spellings.Select(spelling => new BsonString(spelling));
        }

        return text?.StartSpellings(_mostPrefixes)?.Select(start => new BsonRegularExpression($"^{Patterns.Escape(start)}", ""));
    }
}
