using MongoRepositories.Grammar.Names;

namespace MongoRepositories.Grammar.Signatures;

/// <summary>Checks that a watch asks only for what a change stream can do, and that no other method has its parameters.</summary>
internal static class WatchRules
{
    public const string Position = "MongoRepositories.ChangePosition";

    /// <summary>The T of <c>IAsyncEnumerable&lt;EntityChange&lt;T&gt;&gt;</c>; null for any other type.</summary>
    public static ITypeView? WatchedBy(ITypeView returnType) =>
        returnType is { FullName: "System.Collections.Generic.IAsyncEnumerable`1", TypeArguments: [var change] }
        && change is { FullName: "MongoRepositories.EntityChange`1", TypeArguments: [var watched] } ? watched : null;

    public static bool IsProgressCallback(ITypeView type) =>
        type is { FullName: "System.Func`2", TypeArguments: [{ FullName: Position }, { FullName: "System.Threading.Tasks.Task" }] };

    public static ResultShape? ResultOf(ITypeView returnType, ITypeView entity) =>
        WatchedBy(returnType) is { IsTypeParameter: false } watched && (watched.IsAssignableTo(entity) || entity.IsAssignableTo(watched))
            ? new(Awaitable.None, ResultKind.Stream, returnType, watched)
            : null;

    public static IEnumerable<Problem> Check(Signature signature, NameReading reading)
    {
        var special = signature.Special;
        if (reading.Head.Action == QueryAction.Watch)
        {
            return CheckName(reading).Concat(
                Refuse(signature, "cannot be honoured by a change stream. Remove it.", special.Sort, special.Text));
        }

        var problems = Refuse(signature, "is only for a watch. Start the name with Watch, or remove it.", special.After, special.Progress);
        var message = "Only a watch gives changes. Start the name with Watch.";
        return WatchedBy(signature.Method.ReturnType) is null
            ? problems
            : [new(ProblemKind.ReturnType, message, signature.WholeName)];
    }

    private static IEnumerable<Problem> CheckName(NameReading reading)
    {
        if (reading.Orders is [var order, ..])
        {
            yield return new(ProblemKind.NameSyntax, "A watch gives changes as they happen. Remove OrderBy.", order.Span);
        }

        if (reading.Head.Distinct is { } distinct)
        {
            yield return new(ProblemKind.NameSyntax, "A watch gives every change. Remove Distinct.", distinct);
        }

        foreach (var condition in reading.Conditions)
        {
            if (condition.Path.Exit() is { } reference)
            {
                var message = $"A watch cannot test {condition.Path.Dotted()}, as {reference.Name} is a reference to another document. "
                    + "Test its id, or a property that is stored in this one.";
                yield return new(ProblemKind.UnsuitableKeyword, message, condition.Span);
            }
        }
    }

    private static IEnumerable<Problem> Refuse(Signature signature, string reason, params int?[] parameters) =>
        parameters.OfType<int>().Select(position => new Problem(
            ProblemKind.SpecialParameter, $"The parameter {signature.Describe(position)} {reason}", signature.WholeName, position));
}
