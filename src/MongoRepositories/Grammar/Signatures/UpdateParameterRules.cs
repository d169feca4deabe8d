using MongoRepositories.Grammar.Names;

namespace MongoRepositories.Grammar.Signatures;

/// <summary>Checks a method that takes its update as a parameter.</summary>
internal static class UpdateParameterRules
{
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

        // A First or a Top that was read as a limit is checked with the other limits.
        if (head.Top is null && SingleUpdateRules.FindLimitingWord(signature.Method.Name) is { } word)
        {
            var message = $"'{signature.Method.Name.Slice(word)}' cannot be honoured. An update applies to every match, so remove it. "
                + "To change one document, write First in its place.";
            yield return new(ProblemKind.NameSyntax, message, word);
        }
    }
}
