namespace MongoRepositories.Grammar.Signatures;

/// <summary>A method's parameters, split into the special ones and the arguments of its conditions.</summary>
internal sealed class Signature
{
    public Signature(MethodView method)
    {
        Method = method;
        for (var position = 0; position < method.Parameters.Count; position++)
        {
            Check(position);
            Special = Classify(position);
        }

        Method = Special.Update is null ? method : method with { HasUpdate = true };
    }

    public MethodView Method { get; }

    public SpecialParameters Special { get; } = new();

    /// <summary>The positions of the parameters that are not special.</summary>
    public List<int> Arguments { get; } = [];

    /// <summary>What is wrong with the parameters, however the name is read.</summary>
    public List<Problem> Problems { get; } = [];

    public NameSpan WholeName => new(0, Method.Name.Length);

    public string Describe(int position) => $"'{Method.Parameters[position].Type.DisplayName} {Method.Parameters[position].Name}'";

    private void Check(int position)
    {
        var parameter = Method.Parameters[position];
        if (parameter.IsWrittenTo)
        {
            Refuse(ProblemKind.ParameterType, position, "is out or ref, but a query only reads its arguments. Pass it by value.");
        }
        else if (parameter.Type.FullName is "System.Span`1" or "System.ReadOnlySpan`1")
        {
            Refuse(ProblemKind.ParameterType, position, "is a span, which cannot leave the stack. Use an array, a list or a string.");
        }
    }

    private SpecialParameters Classify(int position)
    {
        switch (Method.Parameters[position].Type.WithoutNullable().FullName)
        {
            case "MongoRepositories.Sort":
                return Special with { Sort = Only(Special.Sort, position) };
            case "MongoRepositories.PageRequest":
                return Special with { Page = Only(Special.Page, position) };
            case "MongoRepositories.Limit":
                return Special with { Limit = Only(Special.Limit, position) };
            case "MongoRepositories.ScrollPosition":
                return Special with { Scroll = Only(Special.Scroll, position) };
            case "MongoRepositories.TextCriteria":
                return Special with { Text = Only(Special.Text, position) };
            case "MongoDB.Driver.Collation":
                return Special with { Collation = Only(Special.Collation, position) };
            case "System.Threading.CancellationToken":
                return Special with { Cancellation = Only(Special.Cancellation, position) };
            case "MongoDB.Driver.UpdateDefinition`1" or "MongoDB.Driver.PipelineUpdateDefinition`1":
                return Special with { Update = Only(Special.Update, position) };
            case WatchRules.Position:
                return Special with { After = Only(Special.After, position) };
            case var _ when WatchRules.IsProgressCallback(Method.Parameters[position].Type):
                return Special with { Progress = Only(Special.Progress, position) };
            default:
                Arguments.Add(position);
                return Special;
        }
    }

    private int Only(int? earlier, int position)
    {
        if (earlier is { } first)
        {
            Refuse(ProblemKind.SpecialParameter, position, $"has the same role as {Describe(first)}. Keep one of them.");
        }

        return earlier ?? position;
    }

    private void Refuse(ProblemKind kind, int position, string reason) =>
        Problems.Add(new(kind, $"The parameter {Describe(position)} {reason}", WholeName, position));
}
