using System.Text.RegularExpressions;
using MongoRepositories.Grammar.Names;

namespace MongoRepositories.Grammar.Signatures;

/// <summary>
/// Decides whether an update changes one document, where its name has a First that is not read as a limit: as its first word, or beside
/// a <c>[Query]</c>. Release 0.1.0 had such a method change every match, so each that it accepted still does, with a warning.
/// </summary>
internal sealed class SingleUpdateRules(Signature signature, IValueView entity, StepBudget budget)
{
    // A word for a few documents that ends a phrase before the conditions, and so is no start of a property such as FirstName.
    private const string FewDocuments = "^(?:(?!By[A-Z_]).)*?((?:First|Top|One|Single)[0-9]*)(?:By[A-Z_]|And[A-Z]|Async$|_|$)";

    private MethodView Method => signature.Method;

    /// <summary>A word such as Top3 or One, which suggests that not every match is changed.</summary>
    public static NameSpan? FindLimitingWord(string name) =>
        Regex.Match(name, FewDocuments).Groups[1] is { Success: true } word ? new(word.Index, word.Length) : null;

    /// <summary>The reading with such a First as its limit, if the method is one that release 0.1.0 did not accept.</summary>
    public NameReading Apply(NameReading reading)
    {
        if (reading.Head is not { Action: QueryAction.Update, Top: null } || FindUnreadFirst() is not { } first)
        {
            return reading;
        }

        var returnsRow = ResultReader.Read(Method.ReturnType, QueryAction.Update, entity.Type)?.Item is not null;
        var isSorted = reading.Orders.Count > 0 || signature.Special.Sort is not null || Method.HasDeclaredSort;
        return returnsRow || isSorted || signature.Special.Update is not null
            ? reading with { Head = reading.Head with { Top = 1, TopSpan = first } }
            : reading;
    }

    /// <summary>For an update of every match whose name says otherwise.</summary>
    public Doubt? FindDoubt(QueryMethod method)
    {
        if (method is not { Action: QueryAction.Update, Top: null } || NamesOneId(method)
            || (FindUnreadFirst() ?? FindUnusedLimitingWord()) is not { } word)
        {
            return null;
        }

        var cure = Method.DeclaredAction is null
            ? "put First after a verb, as in 'UpdateFirstBy...'"
            : $"have First in the name, and return {entity.Type.DisplayName}? or give [Query] a Sort";
        var message = $"'{Method.Name.Slice(word)}' is ignored, so the method changes every match. "
            + $"To change one document, {cure}. Otherwise reword the name.";
        return new(DoubtKind.IgnoredSubject, message, word);
    }

    private static bool NamesOneId(QueryMethod method) => method.Branches is [var only]
        && only.Any(criterion => criterion is { Keyword: Keyword.Equal, Path: [{ IsId: true }] });

    // In a derived name, any First but a leading one has been read already.
    private NameSpan? FindUnreadFirst() => new HeadReader(Method.Name, entity, budget).FindFirst() is { } first
        && (Method.DeclaredAction is not null || first.Start == 0) ? first : null;

    // The Single of SetIsSingleByName is what the update sets.
    private NameSpan? FindUnusedLimitingWord() => FindLimitingWord(Method.Name) is { } word
        && Method.UpdateText?.IndexOf(Method.Name.Slice(word), StringComparison.Ordinal) < 0 ? word : null;
}
