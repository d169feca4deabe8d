using System.ComponentModel.DataAnnotations;
using MongoRepositories.Errors;

namespace MongoRepositories;

/// <summary>An entity or a patch breaks the rules that <c>UseValidation()</c> checks. Nothing was written.</summary>
public sealed class EntityValidationException : ValidationException
{
    private const int MostInMessage = 10;

    internal EntityValidationException(Type entity, List<ValidationFailure> failures)
        : base(Summary(entity, failures), validatingAttribute: null, value: null)
    {
        Failures = failures;
    }

    /// <summary>Every failure, in the order of the items and their members.</summary>
    public IReadOnlyList<ValidationFailure> Failures { get; }

    private static ValidationResult Summary(Type entity, List<ValidationFailure> failures)
    {
        var listed = string.Join(" ", failures.Take(MostInMessage));
        var rest = failures.Count > MostInMessage ? $" Failures has {failures.Count - MostInMessage} more." : "";
        var paths = failures.Select(failure => failure.Path).Where(path => path.Length > 0).Distinct().ToList();
        return new($"{entity.Display()} is not valid, so nothing was written. {listed}{rest}", paths);
    }
}
