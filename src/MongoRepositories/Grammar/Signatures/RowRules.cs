using MongoRepositories.Grammar.Names;

namespace MongoRepositories.Grammar.Signatures;

/// <summary>Decides whether the rows of a find are entities, projections, or the values of the property that its subject names.</summary>
internal sealed class RowRules(Signature signature, IValueView entity, NameHead head, StepBudget budget, List<Problem> problems)
{
    /// <summary>The property whose values are returned, if that is what the rows are.</summary>
    public IReadOnlyList<IPropertyView>? Select(ITypeView row)
    {
        if (!row.IsSimple() && (row.IsAssignableTo(entity.Type) || entity.Type.IsAssignableTo(row)))
        {
            return null;
        }

        var named = head.Subject.Length == 0 ? [] : PathReader.Spelling(head.Subject, entity, budget);
        var fitting = named.Where(path => Fits(path, row)).OrderBy(path => path.Count).ToList();
        if (fitting.Count > 0)
        {
            CheckSelection(fitting, row);
            return fitting[0];
        }

        if (row.IsSimple() || row.IsBinary())
        {
            problems.Add(named.Count > 0 ? WrongType(named[0], row) : NoProperty(row));
        }
        else if (ResultReader.IsContainer(row))
        {
            problems.Add(ResultReader.Impossible(signature, QueryAction.Find, entity.Type));
        }
        else if (head.Distinct is { } distinct)
        {
            var message = $"Distinct does not apply to the projection {row.DisplayName}. "
                + "Remove it, or name one property after it and return that property's type.";
            problems.Add(new(ProblemKind.ReturnType, message, distinct));
        }

        return null;
    }

    private static IValueView ValueOf(IReadOnlyList<IPropertyView> path) => path[path.Count - 1].Value;

    // A row may be nullable where the property is not. The reverse would turn a missing value into 0.
    private static bool Holds(ITypeView row, IValueView value) =>
        row.Equals(value.Type) || row.WithoutNullable().Equals(value.Type) || (value.Kind == ValueKind.Any && row.IsSimple());

    private static bool Fits(IReadOnlyList<IPropertyView> path, ITypeView row) =>
        Holds(row, ValueOf(path)) || (ValueOf(path).Item is { } item && Holds(row, item));

    private void CheckSelection(List<IReadOnlyList<IPropertyView>> fitting, ITypeView row)
    {
        var path = fitting[0];
        var steps = path.Take(path.Count - 1).ToList();
        var isWhole = Holds(row, ValueOf(path));
        if (fitting.Count > 1 && fitting[1].Count == path.Count)
        {
            var message = $"'{head.Subject}' can be read as {path.Dotted()} or as {fitting[1].Dotted()}. Mark the steps with '_'.";
            problems.Add(new(ProblemKind.AmbiguousName, message, head.SubjectSpan));
        }
        else if (path.Exit() is { } reference)
        {
            Refuse($"{path.Dotted()} is stored in another document, as {reference.Name} is a reference. Return entities instead.");
        }
        else if (head.Distinct is null && (!isWhole || steps.Exists(step => step.Value.Kind == ValueKind.Collection)))
        {
            Refuse($"One document can hold many values of {path.Dotted()}. Put Distinct before it, or return entities or a projection.");
        }
        else if (head.Distinct is not null && isWhole && ValueOf(path).Item is { } item)
        {
            Refuse($"Distinct gives the items of {path.Dotted()}, not whole collections. Return rows of {item.Type.DisplayName}.");
        }
    }

    private void Refuse(string message) => problems.Add(new(ProblemKind.ReturnType, message, head.SubjectSpan));

    private Problem WrongType(IReadOnlyList<IPropertyView> path, ITypeView row)
    {
        var type = (ValueOf(path).Item ?? ValueOf(path)).Type.DisplayName;
        var message = $"The values of {path.Dotted()} are {type}, not {row.DisplayName}. Return rows of {type}.";
        return new(ProblemKind.ReturnType, message, head.SubjectSpan);
    }

    private Problem NoProperty(ITypeView row)
    {
        var owner = entity.Type.DisplayName;
        if (head.Subject.Length == 0)
        {
            var cure = signature.Method.DeclaredAction is null
                ? "Name the property to return before By, or use the verb Count or Exists."
                : "Set Count, Exists or Delete in [Query]; return entities or a projection; or use [Aggregation].";
            return new(ProblemKind.ReturnType, $"{row.DisplayName} is neither {owner} nor a projection. {cure}", signature.WholeName);
        }

        var suggestion = Spelling.Closest(head.Subject, entity.Properties.SelectMany(SpellingsOf));
        var message = $"{owner} has no stored property '{head.Subject}'.{Spelling.DidYouMean(suggestion)} "
            + $"A find that returns {row.DisplayName} values must name their property before By.";
        return new(ProblemKind.UnknownProperty, message, head.SubjectSpan, Suggestion: suggestion) { Owner = entity };
    }

    private static IEnumerable<string> SpellingsOf(IPropertyView property) => (property.Value.Item ?? property.Value).Properties
        .Select(nested => property.Name.Capitalized() + nested.Name.Capitalized())
        .Prepend(property.Name.Capitalized());
}
