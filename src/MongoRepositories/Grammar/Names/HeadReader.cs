using System.Globalization;

namespace MongoRepositories.Grammar.Names;

/// <summary>Reads the verb and the subject of a name.</summary>
internal sealed class HeadReader(string name, IValueView entity, StepBudget budget)
{
    private const string All = "All";
    private const string Distinct = "Distinct";
    private const string First = "First";
    private const string OrderWord = "Order";

    /// <summary>The possible heads. There are several when the first By could belong to OrderBy or to a property.</summary>
    public List<NameHead> Read(bool hasUpdate, out Problem? problem)
    {
        // An update may start with any word, so there Watch is a word like any other.
        var verb = Vocabulary.Verbs.Keys.FirstOrDefault(word => name.HasWord(0, word) && !(hasUpdate && word == Vocabulary.Watch));
        if (verb is null && !hasUpdate)
        {
            problem = UnknownVerb();
            return [];
        }

        var bare = new NameHead(hasUpdate ? QueryAction.Update : Vocabulary.Verbs[verb!]);
        var start = verb?.Length ?? (name.HasWord(0, Vocabulary.By) ? 0 : name.EndOfWord(0));
        var bys = Enumerable.Range(start, name.Length - start).Where(position => name.HasWord(position, Vocabulary.By)).ToList();
        if (bys.Count == 0)
        {
            return [ReadWithoutBy(bare, start, out problem)];
        }

        List<NameHead> heads = [ReadBeforeBy(bare, start, bys[0], out problem)];
        var order = bys[0] - OrderWord.Length;
        if (order >= start && name.HasWord(order, OrderWord)
            && ReadSubject(bare, start, order, out var badSort) is { Subject: "" } sorting && badSort is null)
        {
            // FindOrderByNumber may be about an order, so its parameters decide. FindAllOrderByAge is always a sort.
            heads = name.HasWord(start, All) ? [sorting] : [.. heads, sorting];
        }

        if (heads[0].Subject.Length > 0 && bare.Action == QueryAction.Find)
        {
            foreach (var by in bys.Skip(1))
            {
                if (ReadBeforeBy(bare, start, by, out var badSubject) is var head && badSubject is null && IsPath(head.Subject))
                {
                    heads.Add(head with { MustSelect = true });
                }
            }
        }

        return heads;
    }

    /// <summary>The word First anywhere before By, unless it is part of a property. The name need not be a derived one.</summary>
    public NameSpan? FindFirst()
    {
        var positions = Enumerable.Range(0, name.Length);
        var end = positions.Where(at => name.HasWord(at, Vocabulary.By) || name.HasWord(at, Vocabulary.AsyncSuffix))
            .Append(name.Length).First();
        return positions.Take(end)
            .Where(at => name.HasWord(at, First) && name.EndOfWord(at) == at + First.Length)
            .Select(at => (NameSpan?)new NameSpan(at, First.Length))
            .FirstOrDefault(word => !BelongsToProperty(name.EndOfWord(0), word!.Value, end));
    }

    private NameHead ReadBeforeBy(NameHead bare, int start, int by, out Problem? problem) =>
        ReadSubject(bare, start, by, out problem) with { End = by + Vocabulary.By.Length, HasBy = true };

    private NameHead ReadWithoutBy(NameHead bare, int start, out Problem? problem)
    {
        var suffix = name.Length - Vocabulary.AsyncSuffix.Length;
        var end = suffix >= start && name.HasWord(suffix, Vocabulary.AsyncSuffix) ? suffix : name.Length;
        var head = ReadSubject(bare, start, end, out problem);
        if (head.Subject.Length > 0 || (head.Action == QueryAction.Update && start == end))
        {
            var message = $"The name has no 'By', so it would match every document. Add conditions, as in '{name[..end]}By...', "
                + $"or write '{name[..start]}All' if that is what you mean.";
            problem ??= new(ProblemKind.NameSyntax, message, head.Subject.Length > 0 ? head.SubjectSpan : new(0, end));
        }

        return head;
    }

    private NameHead ReadSubject(NameHead head, int start, int end, out Problem? problem)
    {
        problem = null;
        int? textStart = null;
        var textEnd = end;
        for (int at = name.SkipUnderscores(start), next; at < end; at = name.SkipUnderscores(next))
        {
            next = Math.Min(name.EndOfWord(at), end);
            var span = NameText.Between(at, next);
            var word = name.Slice(span);
            var digits = LimitDigits(word);
            if ((digits is null && word is not (All or Distinct)) || BelongsToProperty(textStart ?? at, span, end))
            {
                textStart ??= at;
                textEnd = next;
            }
            else if (word == Distinct)
            {
                head = head with { Distinct = span };
            }
            else if (digits is not null)
            {
                var top = digits.Length == 0 ? 1 : int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var n) ? n : 0;

                // The verb of an update is free text, and may be several words: FindAndUpdateFirst, TryClaimFirst.
                var mayFollowText = head.Action == QueryAction.Update && word == First;
                problem ??= CheckLimit(span, top, isRepeated: head.Top is not null, followsText: textStart is not null && !mayFollowText);
                head = head with { Top = top, TopSpan = span };
            }
        }

        var subject = NameText.Between(textStart ?? end, textEnd);
        return head with { End = end, Subject = name.Slice(subject), SubjectSpan = subject };
    }

    /// <summary>The digits of a First or Top, which may be none; null for any other word, such as Firstname or Topics.</summary>
    private static string? LimitDigits(string word)
    {
        var letters = word.TakeWhile(letter => !char.IsDigit(letter)).Count();
        return word[..letters] is First or "Top" ? word[letters..] : null;
    }

    private Problem? CheckLimit(NameSpan span, int top, bool isRepeated, bool followsText)
    {
        var word = name.Slice(span);
        var message = isRepeated ? $"'{word}' is a second limit. Keep one First or Top."
            : top < 1 ? $"'{word}' is not a usable limit. Give a number from 1 to {int.MaxValue}."
            : followsText ? $"'{word}' limits the results only directly after the verb. Move it there, or reword the subject."
            : null;
        return message is null ? null : new(ProblemKind.NameSyntax, message, span);
    }

    // The First of FindFirstNameByAge is no limit if the entity has a FirstName. One can always be written as Top1.
    private bool BelongsToProperty(int textStart, NameSpan word, int end)
    {
        var wordEnd = word.Start + word.Length;
        for (var stop = wordEnd; stop < end;)
        {
            stop = Math.Min(name.EndOfWord(stop), end);
            if (IsPath(name[word.Start..stop]))
            {
                return true;
            }
        }

        return textStart < word.Start && IsPath(name[textStart..end]);
    }

    private bool IsPath(string text) => PathReader.Spelling(text, entity, budget).Count > 0;

    private Problem UnknownVerb()
    {
        var span = new NameSpan(0, name.EndOfWord(0));
        var verbs = Vocabulary.Verbs.Keys.ToList();

        // Patch, Match and Batch are no slips for Watch.
        var likely = verbs.FindAll(verb => verb != Vocabulary.Watch || name is ['W' or 'w', ..]);
        var suggestion = Spelling.Closest(name.Slice(span), likely.Concat(likely.Select(verb => verb + Vocabulary.By)));
        var message = $"'{name.Slice(span)}' is not a query verb.{Spelling.DidYouMean(suggestion)} Start the name with one of "
            + $"{string.Join(", ", verbs)}; or give the method a [Query], a [Derive] or an implementation.";
        return new(ProblemKind.NameSyntax, message, span, Suggestion: suggestion);
    }
}
