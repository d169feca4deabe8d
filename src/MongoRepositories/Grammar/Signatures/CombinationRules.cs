using MongoRepositories.Grammar.Names;

namespace MongoRepositories.Grammar.Signatures;

/// <summary>Checks that a method's action, sorting, limits, paging, geo search and result make sense together.</summary>
internal sealed class CombinationRules(Signature signature, NameReading reading, ResultShape result, List<Problem> problems)
{
    private SpecialParameters Special => signature.Special;

    private NameHead Head => reading.Head;

    public void Check()
    {
        if (Head.Action is QueryAction.Find or QueryAction.Aggregate)
        {
            CheckPaging();
        }
        else if (Head is { Action: QueryAction.Update, Top: 1 })
        {
            const string Cure = "cannot be honoured. An update with First in its name changes one document, so remove it.";
            Refuse(Special.Page, Cure);
            Refuse(Special.Limit, Cure);
        }
        else
        {
            CheckAllMatchesAreMeant();
        }

        CheckScrolling();
        CheckSortKeys();
        CheckNear();
    }

    private void CheckPaging()
    {
        if (Special.Page is not null)
        {
            Refuse(Special.Sort, "clashes with the PageRequest, which has a sort of its own. Put the sort there.");
            Refuse(Special.Limit, "clashes with the PageRequest, which has a size of its own. Remove it, or cap the total with Top.");
        }
        else if (result.Kind is ResultKind.Page or ResultKind.Slice)
        {
            RefuseResult("needs to know which page to read. Add a PageRequest parameter.");
        }

        if (result.Kind is ResultKind.Single or ResultKind.Nothing)
        {
            Refuse(Special.Page, "asks for a page, which the result cannot hold. Return a Page, a Slice or a list.");
        }

        if (Head.Top is not null)
        {
            Refuse(Special.Limit, $"clashes with '{signature.Method.Name.Slice(Head.TopSpan)}' in the name. Keep one of the two.");
        }
    }

    private void CheckAllMatchesAreMeant()
    {
        var reason = $"{ResultReader.Describe(Head.Action)} applies to every match";
        var cure = $"cannot be honoured. {reason}, so remove it."
            + (Head.Action == QueryAction.Update ? " To change one document, put First in the name, with no number." : "");
        Refuse(Special.Page, cure);
        Refuse(Special.Limit, cure);
        if (Head.Top is not null)
        {
            problems.Add(new(ProblemKind.NameSyntax, $"'{signature.Method.Name.Slice(Head.TopSpan)}' {cure}", Head.TopSpan));
        }

        // A delete that returns entities is the one action here whose rows have an order.
        if (result.Item is null)
        {
            Refuse(Special.Sort, cure);
            if (reading.Orders.Count > 0)
            {
                problems.Add(new(ProblemKind.NameSyntax, $"OrderBy {cure}", reading.Orders[0].Span));
            }
        }
    }

    private void CheckScrolling()
    {
        if (result.Kind != ResultKind.Window)
        {
            Refuse(Special.Scroll, "is only for a find that returns a Window<T>. Return one, or remove the parameter.");
            return;
        }

        if (Special.Scroll is null)
        {
            RefuseResult("needs to know where to start. Add a ScrollPosition parameter.");
        }

        if ((Head.Top ?? Special.Limit ?? Special.Page) is null)
        {
            RefuseResult("needs a size. Add a Limit or PageRequest parameter, or put Top and a number in a derived name.");
        }
    }

    private void CheckSortKeys()
    {
        foreach (var order in reading.Orders)
        {
            if (order.Path.Exit() is { } reference)
            {
                var message = $"OrderBy cannot reach {order.Path.Dotted()}, as {reference.Name} is a reference to another document. "
                    + "Sort by a property that is stored in this one.";
                problems.Add(new(ProblemKind.UnsuitableKeyword, message, order.Span));
            }
            else if (result.Kind == ResultKind.Window && order.Path.Any(step => step.Value.Kind == ValueKind.Collection))
            {
                var message = "A Window cannot be sorted by the items of a collection, which give a document several places. "
                    + "Sort by a single value, or return a Page.";
                problems.Add(new(ProblemKind.UnsuitableKeyword, message, order.Span));
            }
        }
    }

    private void CheckNear()
    {
        var nears = reading.Conditions.Where(condition => condition.Keyword == Keyword.Near).ToList();
        if (nears.Count == 0)
        {
            if (result.WithDistance)
            {
                RefuseResult("holds distances, which only a Near condition gives. Add one, or return the rows without GeoResult.");
            }

            return;
        }

        var obstacle = nears.Count > 1 ? "another Near"
            : reading.Conditions.Any(condition => condition.EndsBranch) ? "Or"
            : Head.Action == QueryAction.Watch ? "a watch"
            : Head.Action != QueryAction.Find ? "a count, exists, delete or update"
            : result.Kind == ResultKind.Window ? "a Window"
            : Special.Text is not null ? "TextCriteria"
            : null;
        if (obstacle is not null)
        {
            var message = $"Near orders all results by distance, so it cannot be combined with {obstacle}. Use Within and a GeoCircle.";
            problems.Add(new(ProblemKind.UnsuitableKeyword, message, nears[^1].KeywordSpan));
        }
        else if (nears[0].Path.Any(step => step.ReferencedId is not null))
        {
            var message = "Near cannot reach through a reference, as it orders this collection's own documents. "
                + "Use Within and a GeoCircle.";
            problems.Add(new(ProblemKind.UnsuitableKeyword, message, nears[0].KeywordSpan));
        }
    }

    private void Refuse(int? parameter, string reason)
    {
        if (parameter is { } position)
        {
            var message = $"The parameter {signature.Describe(position)} {reason}";
            problems.Add(new(ProblemKind.SpecialParameter, message, signature.WholeName, position));
        }
    }

    private void RefuseResult(string reason) =>
        problems.Add(new(ProblemKind.ReturnType, $"The result {result.Type.DisplayName} {reason}", signature.WholeName));
}
