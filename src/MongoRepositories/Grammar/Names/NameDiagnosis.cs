namespace MongoRepositories.Grammar.Names;

/// <summary>Explains a name that has no reading, from the furthest point that the parser reached.</summary>
internal sealed class NameDiagnosis(string name, IValueView entity, List<NameHead> heads, List<Expectation> expectations)
{
    private const int MaxWordsInRepair = 6;
    private const int MaxRepairsTried = 8;
    private const int MaxPlacesRepaired = 64;
    private const int MaxPropertiesListed = 12;

    private readonly int _stop = expectations.Count == 0 ? 0 : expectations.Max(expectation => expectation.Position);

    public Problem Explain()
    {
        var expected = expectations.FindAll(expectation => expectation.Position == _stop);
        if (_stop == name.Length)
        {
            return Syntax("The name ends where a property should follow. Add one, or remove the last word.", new(0, name.Length));
        }

        var repairs = Repairs();
        var budget = new StepBudget();
        var misplaced = Misplaced(expected);
        if (repairs.Take(MaxRepairsTried).FirstOrDefault(repair => Parses(repair, budget)) is { } complete
            && (misplaced is null || complete.Slips <= 1))
        {
            return Unknown(complete.Span, complete.Place, complete.Text);
        }

        if (misplaced is not null)
        {
            return misplaced;
        }

        // No one repair is enough, so the name has several mistakes.
        return repairs.Find(repair => repair.Slips < repair.Span.Length / 3) is { } partial
            ? Unknown(partial.Span, partial.Place, partial.Text)
            : Unknown(UnknownText(), expected.OrderBy(expectation => expectation.Owner is null).FirstOrDefault(), null);
    }

    private static Problem Syntax(string message, NameSpan span, string? suggestion = null) =>
        new(ProblemKind.NameSyntax, message, span, Suggestion: suggestion);

    private Problem? Misplaced(List<Expectation> expected)
    {
        var word = Vocabulary.OrderBy.Concat(Vocabulary.Connectives).Concat(Vocabulary.Directions).Concat(Vocabulary.Async)
            .FirstOrDefault(candidate => name.HasWord(_stop, candidate));
        var span = new NameSpan(_stop, word?.Length ?? 0);
        var isSorting = expectations.Exists(expectation => expectation.Words == Vocabulary.Directions);
        var lacksDirection = expected.Exists(expectation => expectation.Words == Vocabulary.Directions);
        return word switch
        {
            null when lacksDirection && new PathReader(name, new StepBudget()).Read(entity, _stop) is [var key, ..] =>
                Syntax("Only the last sort key may omit its direction. Put Asc or Desc before this one.", NameText.Between(_stop, key.End)),
            null => null,
            "OrderBy" when isSorting => Syntax("OrderBy appears twice. List all keys after one, as in 'OrderByAgeAscNameDesc'.", span),
            "And" or "Or" when isSorting => Syntax(
                $"Sort keys are separated by Asc or Desc, not by '{word}'. Put conditions before OrderBy.",
                span,
                lacksDirection ? "Asc" : ""),
            "Asc" or "Desc" when !isSorting =>
                Syntax($"'{word}' must follow a property after OrderBy, as in 'OrderByAge{word}'.", span),
            Vocabulary.AsyncSuffix when _stop + word.Length < name.Length => Syntax("'Async' must end the name. Move it there.", span),
            _ => Syntax($"'{word}' has no property before it. Add one, or remove the word before or after the gap.", span),
        };
    }

    private Problem Unknown(NameSpan span, Expectation place, string? suggestion)
    {
        var text = name.Slice(span);
        if (place.Owner is not { } owner)
        {
            var cure = suggestion is null
                ? " Use a keyword such as In or GreaterThan, or go on with And, Or or OrderBy."
                : Spelling.DidYouMean(suggestion);
            var unknownKeyword = $"'{text}' is not a keyword that can follow '{name[..span.Start]}'.{cure}";
            return Syntax(unknownKeyword, span, suggestion) with { Owner = entity };
        }

        var names = owner.Properties.Take(MaxPropertiesListed).Select(property => property.Name);
        var help = suggestion is not null ? Spelling.DidYouMean(suggestion)
            : owner.Properties.Count == 0 ? " Give it a stored property to query."
            : $" Use one of {string.Join(", ", names)}{(owner.Properties.Count > MaxPropertiesListed ? ", and so on" : "")}.";
        var message = $"{owner.Type.DisplayName} has no stored property '{text}'.{help}";
        return new(ProblemKind.UnknownProperty, message, span, Suggestion: suggestion) { Owner = owner };
    }

    /// <summary>The text from where the parser stopped up to the next word of the vocabulary.</summary>
    private NameSpan UnknownText()
    {
        var words = Vocabulary.KeywordWords.Concat(Vocabulary.Connectives).Concat(Vocabulary.OrderBy).Concat(Vocabulary.Directions)
            .Concat(Vocabulary.IgnoreCase).Concat(Vocabulary.AllIgnoreCase).Concat(Vocabulary.Async).ToList();
        var end = name.EndOfWord(_stop);
        while (end < name.Length && name[end] != '_' && !words.Exists(word => name.HasWord(end, word)))
        {
            end = name.EndOfWord(end);
        }

        return NameText.Between(_stop, end);
    }

    // The slip may start before the stop: AddressZipCde reads well as far as a property AddressZip.
    private List<Repair> Repairs()
    {
        var repairs = new List<Repair>();
        foreach (var place in expectations.Distinct().OrderByDescending(place => place.Position).Take(MaxPlacesRepaired))
        {
            var end = place.Position;
            for (var words = 0; words < MaxWordsInRepair && end < name.Length; words++)
            {
                end = name.EndOfWord(end);
                var text = name[place.Position..end];
                if (end > _stop && Spelling.Closest(text, place.Candidates) is { } closest && closest != text)
                {
                    repairs.Add(new(place, NameText.Between(place.Position, end), closest, Spelling.Slips(text, closest) ?? 0));
                }
            }
        }

        return [.. repairs.OrderBy(repair => repair.Slips).ThenByDescending(repair => repair.Span.Length)];
    }

    private bool Parses(Repair repair, StepBudget budget)
    {
        var repaired = name.Remove(repair.Span.Start, repair.Span.Length).Insert(repair.Span.Start, repair.Text);
        return heads.Where(head => head.End <= repair.Span.Start).SelectMany(new NameParser(repaired, entity, budget).Read).Any();
    }

    private sealed record Repair(Expectation Place, NameSpan Span, string Text, int Slips);
}
