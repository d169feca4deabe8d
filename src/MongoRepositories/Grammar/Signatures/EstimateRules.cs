using MongoRepositories.Grammar.Names;

namespace MongoRepositories.Grammar.Signatures;

/// <summary>Reads <c>EstimatedCount</c>. An interface declares it itself, as a built-in member could clash with one that it has.</summary>
internal static class EstimateRules
{
    public static bool IsEstimate(MethodView method) => method is { Name: "EstimatedCount" or "EstimatedCountAsync", HasUpdate: false };

    public static MethodAnalysis Bind(Signature signature, IValueView entity)
    {
        var extra = Enumerable.Range(0, signature.Method.Parameters.Count).Where(one => one != signature.Special.Cancellation).ToList();
        if (extra is [var position, ..])
        {
            var message = $"An estimate is of the whole collection, so nothing uses the parameter {signature.Describe(position)}. "
                + "Remove it, or count the matches with 'CountBy'.";
            return new(null, [new(ProblemKind.SpecialParameter, message, signature.WholeName, position)]);
        }

        var count = new MethodBinder(signature, entity, new StepBudget()).Bind(new NameReading(new NameHead(QueryAction.Count)));
        return count.Method is null ? count : count with { Method = count.Method with { IsEstimate = true } };
    }
}
