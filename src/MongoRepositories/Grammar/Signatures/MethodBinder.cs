using MongoRepositories.Grammar.Names;

namespace MongoRepositories.Grammar.Signatures;

/// <summary>Fits a reading of a name to the method's parameters and return type.</summary>
internal sealed class MethodBinder(Signature signature, IValueView entity, StepBudget budget)
{
    private readonly SingleUpdateRules _singleUpdates = new(signature, entity, budget);

    public MethodAnalysis Bind(NameReading reading)
    {
        reading = _singleUpdates.Apply(reading);
        var head = reading.Head;
        var problems = reading.Conditions.Select(KeywordRules.Check).OfType<Problem>().ToList();

        // The arguments of an unsuitable keyword, or an unusable parameter, would only add noise.
        problems.AddRange(signature.Problems);
        problems.AddRange(UpdateParameterRules.Check(signature, head, entity.Type));
        problems.AddRange(WatchRules.Check(signature, reading));
        var criteria = problems.Count == 0 ? new ArgumentBinder(signature, reading, budget).Bind(problems) : null;

        if (ResultReader.Read(signature.Method.ReturnType, head.Action, entity.Type) is not { } result
            || (head is { Action: QueryAction.Update, Top: null } && result.Item is not null))
        {
            return new(null, [.. problems, ResultReader.Impossible(signature, head.Action, entity.Type)]);
        }

        new CombinationRules(signature, reading, result, problems).Check();
        var selected = head.Action == QueryAction.Find && result.Item is { } row
            ? new RowRules(signature, entity, head, budget, problems).Select(row)
            : null;
        if (CheckHead(head, selected is not null) is { } badHead)
        {
            problems.Add(badHead);
        }

        if (selected is not null && head.Distinct is { } distinct && (result.Kind == ResultKind.Window || result.WithDistance))
        {
            var message = "Distinct values belong to no one document, so they have no position or distance. "
                + "Return a list, a Slice or a Page of them.";
            problems.Add(new(ProblemKind.ReturnType, message, distinct));
        }

        if (criteria is null || problems.Count > 0)
        {
            return new(null, problems);
        }

        var method = new QueryMethod(head.Action, Branches(reading, criteria), reading.Orders, signature.Special, result)
        {
            Top = head.Top,
            Selected = selected,
            Distinct = head.Distinct is not null,
        };
        problems.AddRange(AttributeRules.Check(signature, method));
        return problems.Count > 0 ? new(null, problems) : new(method, []) { Doubts = DoubtsAbout(head, method) };
    }

    private static List<IReadOnlyList<Criterion>> Branches(NameReading reading, Criterion[] criteria)
    {
        List<IReadOnlyList<Criterion>> branches = [];
        List<Criterion> branch = [];
        for (var i = 0; i < criteria.Length; i++)
        {
            branch.Add(criteria[i]);
            if (reading.Conditions[i].EndsBranch || i == criteria.Length - 1)
            {
                branches.Add(branch);
                branch = [];
            }
        }

        return branches;
    }

    private List<Doubt> DoubtsAbout(NameHead head, QueryMethod method)
    {
        var subject = head.Subject.Length == 0 ? null : new IgnoredSubject(signature.Method, head, method, entity).Find();
        return [.. new[] { subject, _singleUpdates.FindDoubt(method) }.OfType<Doubt>(), .. DifferentItems.In(signature.Method, method)];
    }

    private Problem? CheckHead(NameHead head, bool selects)
    {
        if (signature.Method.HasUpdate && head.Action != QueryAction.Update)
        {
            var update = signature.Special.Update is { } given ? $"the parameter {signature.Describe(given)}" : "[Update]";
            var message = $"{ResultReader.Describe(head.Action)} cannot also be an update. Remove {update}, or declare a plain filter.";
            return new(ProblemKind.NameSyntax, message, signature.WholeName);
        }

        if (head.MustSelect && !selects)
        {
            var message = $"The method does not return values of '{head.Subject}'. Return that property's type, or reword the subject.";
            return new(ProblemKind.ReturnType, message, head.SubjectSpan);
        }

        if (head is { Action: QueryAction.Count, Distinct: { } distinct } && PathReader.Spelling(head.Subject, entity, budget).Count > 0)
        {
            var message = $"A count gives the number of documents, not of different '{head.Subject}' values. "
                + $"Use 'FindDistinct{head.Subject}By' and count its rows, or use [Aggregation].";
            return new(ProblemKind.NameSyntax, message, distinct);
        }

        return null;
    }
}
