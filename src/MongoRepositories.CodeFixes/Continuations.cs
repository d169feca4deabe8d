using MongoRepositories.Grammar;
using MongoRepositories.Grammar.Names;

namespace MongoRepositories.CodeFixes;

/// <summary>Finds the names that finish the word being typed, or add one word.</summary>
internal sealed class Continuations(string typed, IValueView entity, bool hasUpdate)
{
    private static readonly string[] FindHeads = ["By", "FirstBy", "AllBy", "AllOrderBy"];

    public IEnumerable<(string Name, bool IsProperty)> Find()
    {
        var readings = new Readings(typed, entity, hasUpdate);
        var heads = Vocabulary.Verbs.SelectMany(verb => FindHeads.Take(verb.Value == QueryAction.Find ? FindHeads.Length : 1)
            .Select(head => (Position: 0, Word: verb.Key + head, IsProperty: false)));
        var words = readings.Expectations.Where(_ => readings.Heads.Exists(head => head.HasBy || head.End < typed.Length))
            .SelectMany(place => place.Candidates.Select(word => (place.Position, Word: word, IsProperty: place.Owner is not null)));
        return heads.Concat(words)
            .Where(next => next.Word.StartsWith(typed.Substring(next.Position), StringComparison.OrdinalIgnoreCase))
            .Select(next => (Name: typed.Substring(0, next.Position) + next.Word, next.IsProperty))
            .Where(next => next.Name != typed)
            .GroupBy(next => next.Name, (_, same) => same.First())
            .Where(next => next.IsProperty || Suits(next.Name));
    }

    // A name that stops at And or OrderBy has no reading yet.
    private bool Suits(string name) => new Readings(name, entity, hasUpdate) is { All.Count: 0 } or { Best: not null };
}
