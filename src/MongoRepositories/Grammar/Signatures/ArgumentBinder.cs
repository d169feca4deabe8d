using MongoRepositories.Grammar.Names;

namespace MongoRepositories.Grammar.Signatures;

/// <summary>Hands a method's arguments to the conditions of one reading, in order. Optional arguments make this a search.</summary>
internal sealed class ArgumentBinder(Signature signature, NameReading reading, StepBudget budget)
{
    private readonly Dictionary<(int Condition, int Argument), List<Criterion[]>> _bindings = [];
    private (int Condition, int Argument) _furthest;

    /// <summary>A criterion for each condition; null, with a problem added, unless there is exactly one way.</summary>
    public Criterion[]? Bind(List<Problem> problems)
    {
        var bindings = Bind(0, 0);
        if (bindings.Count == 1)
        {
            return bindings[0];
        }

        problems.Add(bindings.Count == 0 ? Explain() : Ambiguity(bindings[0], bindings[1]));
        return null;
    }

    private List<Criterion[]> Bind(int index, int argument)
    {
        if (_bindings.TryGetValue((index, argument), out var bindings))
        {
            return bindings;
        }

        bindings = _bindings[(index, argument)] = [];
        if ((index, argument).CompareTo(_furthest) > 0)
        {
            _furthest = (index, argument);
        }

        if (index == reading.Conditions.Count)
        {
            bindings.AddRange(LeftOver(argument) is null ? [[]] : []);
        }
        else if (budget.Step())
        {
            foreach (var criterion in Criteria(reading.Conditions[index], argument))
            {
                // A second binding is enough to prove an ambiguity.
                foreach (var rest in Bind(index + 1, argument + criterion.Parameters.Count).Take(2 - bindings.Count))
                {
                    bindings.Add([criterion, .. rest]);
                }
            }
        }

        return bindings;
    }

    private IEnumerable<Criterion> Criteria(Condition condition, int argument)
    {
        var next = TypesFrom(argument);
        foreach (var (count, form) in ArgumentRules.Uses(condition, next))
        {
            var ignoreCase = (condition.IgnoreCase is not null || reading.AllIgnoreCase)
                && KeywordRules.CanIgnoreCase(condition) && ArgumentRules.CanIgnoreCase(condition, form, next[0]);
            if (ignoreCase || condition.IgnoreCase is null)
            {
                var parameters = signature.Arguments.GetRange(argument, count);
                yield return new(condition.Path, condition.Keyword, ignoreCase, parameters, form, condition.Span);
            }
        }
    }

    private List<ITypeView> TypesFrom(int argument)
    {
        List<ITypeView> types = [];
        for (var next = argument; next < signature.Arguments.Count && types.Count < ArgumentRules.MaxCount; next++)
        {
            types.Add(TypeOf(signature.Arguments[next]));
        }

        return types;
    }

    // A condition never sees the null that skips it.
    private ITypeView TypeOf(int position)
    {
        var parameter = signature.Method.Parameters[position];
        return parameter.SkipsIfNull ? parameter.Type.WithoutNullable() : parameter.Type;
    }

    private int? LeftOver(int argument)
    {
        var unused = signature.Arguments.FindIndex(argument, position => !signature.Method.PlaceholderParameters.Contains(position));
        return unused < 0 ? null : signature.Arguments[unused];
    }

    private Problem Explain()
    {
        var (index, argument) = _furthest;
        if (index == reading.Conditions.Count)
        {
            var unused = LeftOver(argument) ?? 0;
            var cure = signature.Method.DeclaredAction is null ? "add a condition for it to the name" : "use it in a placeholder";
            var message = $"Nothing uses the parameter {signature.Describe(unused)}. Remove it, or {cure}.";
            return new(ProblemKind.ParameterCount, message, signature.WholeName, unused);
        }

        return Shortage(index, argument) ?? Mismatch(reading.Conditions[index], argument);
    }

    private Problem? Shortage(int index, int argument)
    {
        foreach (var condition in reading.Conditions.Skip(index))
        {
            argument += ArgumentRules.MinCount(condition, TypesFrom(argument).FirstOrDefault());
            if (argument > signature.Arguments.Count)
            {
                var sortHint = reading.Head.Subject.EndsWith("Order", StringComparison.Ordinal) ? " To sort, write 'ByOrderBy'." : "";
                var message = $"The method has too few parameters: '{Text(condition.Span)}' takes {ArgumentRules.Describe(condition)}. "
                    + $"Give each condition its arguments, in the order of the name.{sortHint}";
                return new(ProblemKind.ParameterCount, message, condition.Span);
            }
        }

        return null;
    }

    private Problem Mismatch(Condition condition, int argument)
    {
        var next = TypesFrom(argument);
        var isSecond = condition.Keyword == Keyword.Between && ArgumentRules.FitsElement(condition, next[0]) && next.Count > 1;
        var position = signature.Arguments[argument + (isSecond ? 1 : 0)];
        var takes = ArgumentRules.Uses(condition, next).Any() ? "one string, as it ignores case" : ArgumentRules.Describe(condition);
        var message = $"The parameter {signature.Describe(position)} does not fit '{Text(condition.Span)}', which takes {takes}. "
            + "Change its type, or put the parameters in the order of the name.";
        return new(ProblemKind.ParameterType, message, condition.Span, position);
    }

    private Problem Ambiguity(Criterion[] first, Criterion[] second)
    {
        var (one, other) = first.Zip(second, (a, b) => (a, b)).First(pair => pair.a.Parameters.Count != pair.b.Parameters.Count);
        var position = one.Parameters.Concat(other.Parameters).Max();
        var message = $"The parameter {signature.Describe(position)} may or may not belong to '{Text(one.Span)}', where it is optional. "
            + "Give every such condition an argument of its own.";
        return new(ProblemKind.AmbiguousName, message, one.Span, position);
    }

    private string Text(NameSpan span) => reading.Name.Slice(span);
}
