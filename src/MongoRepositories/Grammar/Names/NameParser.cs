namespace MongoRepositories.Grammar.Names;

/// <summary>
/// Finds every reading of what follows the head of a name:
/// <c>[condition {And|Or condition}] [AllIgnoreCase] [OrderBy key...] [AllIgnoreCase] [Async]</c>.
/// Underscores may stand between any two parts. The readings from each position are worked out once.
/// </summary>
internal sealed class NameParser(string name, IValueView entity, StepBudget budget)
{
    // The rest of a name reads the same after any head, so the head is put in last.
    private static readonly NameReading Blank = new(new NameHead(QueryAction.Find));

    private readonly Dictionary<int, List<NameReading>> _conditions = [];
    private readonly Dictionary<int, List<NameReading>> _sortKeys = [];

    /// <summary>What was looked for, and where, whether or not it was found.</summary>
    public List<Expectation> Expectations { get; } = [];

    public IEnumerable<NameReading> Read(NameHead head) =>
        ReadSort(head.End).Concat(head.HasBy ? ReadConditions(head.End) : [])
            .Select(reading => reading with { Head = head, Name = name });

    private List<NameReading> ReadConditions(int position)
    {
        if (_conditions.TryGetValue(position, out var readings))
        {
            return readings;
        }

        readings = _conditions[position] = [];
        foreach (var condition in ReadPaths(position).SelectMany(path => ReadCondition(position, path)))
        {
            var end = condition.Span.Start + condition.Span.Length;
            Add(readings, ReadSort(end), rest => rest with { Conditions = [condition] });
            foreach (var connective in ReadWords(end, Vocabulary.Connectives))
            {
                var joined = condition with { EndsBranch = connective.Text == Vocabulary.Or };
                Add(readings, ReadConditions(connective.End), rest => rest with { Conditions = [joined, .. rest.Conditions] });
            }
        }

        return readings;
    }

    private IEnumerable<Condition> ReadCondition(int position, PathMatch path)
    {
        var start = Math.Min(name.SkipUnderscores(position), path.End - path.Path.Sum(property => property.Name.Length));
        Condition Make(Word? keyword, Word? ignoreCase, int end) => new(
            path.Path,
            keyword is null ? Keyword.Equal : Vocabulary.Keywords[keyword.Text],
            keyword?.Span ?? new(path.End, 0),
            ignoreCase?.Span,
            NameText.Between(start, end))
        {
            KeywordText = keyword?.Text ?? "",
        };

        yield return Make(null, null, path.End);
        foreach (var keyword in ReadWords(path.End, Vocabulary.KeywordWords))
        {
            yield return Make(keyword, null, keyword.End);
            foreach (var ignoreCase in ReadWords(keyword.End, Vocabulary.IgnoreCase))
            {
                yield return Make(keyword, ignoreCase, ignoreCase.End);
            }
        }

        foreach (var ignoreCase in ReadWords(path.End, Vocabulary.IgnoreCase))
        {
            yield return Make(null, ignoreCase, ignoreCase.End);
            foreach (var keyword in ReadWords(ignoreCase.End, Vocabulary.KeywordWords))
            {
                yield return Make(keyword, ignoreCase, keyword.End);
            }
        }
    }

    private List<NameReading> ReadSort(int position)
    {
        var readings = ReadEnd(position);
        foreach (var orderBy in ReadWords(position, Vocabulary.OrderBy))
        {
            Add(readings, ReadSortKeys(orderBy.End), rest => rest);
        }

        foreach (var orderBy in ReadWords(position, Vocabulary.AllIgnoreCase).SelectMany(all => ReadWords(all.End, Vocabulary.OrderBy)))
        {
            Add(readings, ReadSortKeys(orderBy.End), rest => rest with { AllIgnoreCase = true });
        }

        return readings;
    }

    private List<NameReading> ReadSortKeys(int position)
    {
        if (_sortKeys.TryGetValue(position, out var readings))
        {
            return readings;
        }

        readings = _sortKeys[position] = [];
        foreach (var (path, end) in ReadPaths(position))
        {
            Add(readings, ReadEnd(end), rest => rest with { Orders = [new(path, false, NameText.Between(position, end))] });
            foreach (var direction in ReadWords(end, Vocabulary.Directions))
            {
                var key = new Order(path, direction.Text == Vocabulary.Desc, NameText.Between(position, direction.End));
                Add(readings, ReadEnd(direction.End), rest => rest with { Orders = [key] });
                Add(readings, ReadSortKeys(direction.End), rest => rest with { Orders = [key, .. rest.Orders] });
            }
        }

        return readings;
    }

    private List<NameReading> ReadEnd(int position)
    {
        var all = ReadWords(position, Vocabulary.AllIgnoreCase).FirstOrDefault();
        var suffix = ReadWords(all?.End ?? position, Vocabulary.Async).FirstOrDefault();
        return ((suffix ?? all)?.End ?? position) == name.Length
            ? [Blank with { AllIgnoreCase = all is not null, HasAsyncSuffix = suffix is not null }]
            : [];
    }

    private List<PathMatch> ReadPaths(int position) => new PathReader(name, budget, Expectations).Read(entity, position);

    private Word[] ReadWords(int position, IReadOnlyList<string> words)
    {
        Word[] found = [];
        if (!budget.Step())
        {
            return found;
        }

        var start = name.SkipUnderscores(position);
        Expectations.Add(new(start, null, words));
        for (var i = 0; i < words.Count && start < name.Length; i++)
        {
            if (words[i][0] == name[start] && name.HasWord(start, words[i]))
            {
                found = [.. found, new(words[i], start)];
            }
        }

        return found;
    }

    private void Add(List<NameReading> readings, List<NameReading> rests, Func<NameReading, NameReading> complete)
    {
        for (var i = 0; i < rests.Count && budget.StepBeyond(readings.Count); i++)
        {
            readings.Add(complete(rests[i]));
        }
    }

    private sealed record Word(string Text, int Start)
    {
        public int End => Start + Text.Length;

        public NameSpan Span => new(Start, Text.Length);
    }
}
