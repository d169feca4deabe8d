namespace MongoRepositories.Grammar.Names;

/// <summary>What could stand at a position that the parser reached: the source of suggestions and completions.</summary>
/// <param name="Position">Where in the name, after any underscores.</param>
/// <param name="Owner">The value whose properties could stand there.</param>
/// <param name="Words">The words of the vocabulary that could.</param>
internal readonly record struct Expectation(int Position, IValueView? Owner, IReadOnlyList<string> Words)
{
    public IEnumerable<string> Candidates => Owner?.Properties.Select(property => property.Name.Capitalized()) ?? Words;
}
