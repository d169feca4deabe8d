using Microsoft.CodeAnalysis;
using MongoRepositories.Grammar;

namespace MongoRepositories.Analyzers;

/// <summary>Finds what a valid method promises and does not keep, by its name or by its result.</summary>
internal sealed class PromiseCheck(MethodSource method, Repository repository, MethodPlaces places, Compilation compilation)
{
    public IEnumerable<Finding> Check(QueryMethod query, IReadOnlyList<Doubt> doubts)
    {
        foreach (var doubt in doubts.Where(doubt => !method.Accepts($"{doubt.Kind}", repository)))
        {
            var rule = doubt.Kind == DoubtKind.IgnoredSubject ? Rules.IgnoredSubject : Rules.DifferentItems;
            var message = $"{doubt.Message} If it is meant, add [AcceptWarning(WarningKind.{doubt.Kind})].";
            yield return new(rule, message, places.InName(doubt.Span));
        }

        if (query.Result.Kind == ResultKind.Single && HidesNull(query.Result) is { } row)
        {
            yield return new(Rules.NullResult, $"The result is null if nothing matches. Declare it as {row.Display()}?.", places.Result);
        }
    }

    // The declaration is asked, as a base interface's T? and T are the same type once T is known.
    private ITypeSymbol? HidesNull(ResultShape result)
    {
        var declared = method.Symbol.OriginalDefinition.ReturnType;
        var row = result.Awaitable != Awaitable.None && declared is INamedTypeSymbol task ? task.TypeArguments[0] : declared;
        var isChecked = compilation.Options.NullableContextOptions != NullableContextOptions.Annotations;
        var mayBeNull = method.Symbol.GetReturnTypeAttributes().Any(attribute => attribute.AttributeClass?.Name == "MaybeNullAttribute");
        var deniesNull = row is { IsReferenceType: true, NullableAnnotation: NullableAnnotation.NotAnnotated };
        return isChecked && deniesNull && !mayBeNull ? row : null;
    }
}
