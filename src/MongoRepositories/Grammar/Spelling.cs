namespace MongoRepositories.Grammar;

/// <summary>Finds what a misspelt word was meant to be.</summary>
internal static class Spelling
{
    /// <summary>The first of the nearest candidates, or null when none is near enough to be a slip of the hand.</summary>
    public static string? Closest(string word, IEnumerable<string> candidates)
    {
        string? closest = null;
        var least = int.MaxValue;
        foreach (var candidate in candidates)
        {
            if (Slips(word, candidate) is { } slips && slips < least)
            {
                (closest, least) = (candidate, slips);
            }
        }

        return closest;
    }

    /// <summary>The letters added, dropped, changed or swapped, whatever their case; null when they are too many.</summary>
    public static int? Slips(string word, string candidate)
    {
        var longer = Math.Max(word.Length, candidate.Length);
        var allowed = Math.Min(3, longer / 3);
        if (Math.Abs(word.Length - candidate.Length) > allowed)
        {
            return null;
        }

        var slips = EditDistance(word.ToUpperInvariant(), candidate.ToUpperInvariant());
        return slips <= allowed ? slips : null;
    }

    /// <summary>The sentence to append to a message, with its leading space; empty without a suggestion.</summary>
    public static string DidYouMean(string? suggestion) => suggestion is null ? "" : $" Did you mean '{suggestion}'?";

    private static int EditDistance(string from, string to)
    {
        var older = new int[to.Length + 1];
        var previous = Enumerable.Range(0, to.Length + 1).ToArray();
        var current = new int[to.Length + 1];
        for (var i = 1; i <= from.Length; i++)
        {
            current[0] = i;
            for (var j = 1; j <= to.Length; j++)
            {
                var changed = previous[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
                current[j] = Math.Min(changed, Math.Min(previous[j], current[j - 1]) + 1);
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                {
                    current[j] = Math.Min(current[j], older[j - 2] + 1);
                }
            }

            (older, previous, current) = (previous, current, older);
        }

        return previous[to.Length];
    }
}
