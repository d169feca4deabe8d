using System.Text.RegularExpressions;
using MongoRepositories.Grammar.Names;

namespace MongoRepositories.Grammar.Signatures;

/// <summary>Checks a method that takes its update as a parameter.</summary>
internal static class UpdateParameterRules
{
    // A word for one document that ends a phrase before the conditions, and so is no start of a property such as FirstName.
    private const string OneDocument = "^(?:(?!By[A-Z_]).)*?(First|Top|One|Single)[0-9]*(?:By[A-Z_]|And[A-Z]|Async$|_|$)";

    public static IEnumerable<Problem> Check(Signature signature, NameHead head, ITypeView entity)
    {
        if (signature.Special.Update is not { } position)
        {
            yield break;
        }

        var updated = signature.Method.Parameters[position].Type.TypeArguments[0];
        var mistake = signature.Method.UpdateText is not null ? "gives an update, and so does [Update]. Keep one of them."
            : !updated.Equals(entity) ? $"updates another class. Declare it as UpdateDefinition<{entity.DisplayName}>."
            : null;
        if (mistake is not null)
        {
            var message = $"The parameter {signature.Describe(position)} {mistake}";
            yield return new(ProblemKind.SpecialParameter, message, signature.WholeName, position);
        }

        // A First or a Top that was read as a limit is refused with the other limits.
        if (head.Top is null && Regex.Match(signature.Method.Name, OneDocument).Groups[1] is { Success: true } word)
        {
            var message = $"'{word.Value}' cannot be honoured. An update applies to every match, so remove it. "
                + "To change one document, use UpdateById, or the template's UpdateFirst.";
            yield return new(ProblemKind.NameSyntax, message, new(word.Index, word.Length));
        }
    }
}
