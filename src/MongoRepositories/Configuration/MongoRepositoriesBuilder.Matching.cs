namespace MongoRepositories;

public sealed partial class MongoRepositoriesBuilder
{
    /// <summary>
    /// What a new application should call: <see cref="KeepUnknownElements"/>, <see cref="MatchAsLoaded"/> and <see cref="Strict"/>.
    /// </summary>
    public MongoRepositoriesBuilder UseSafeDefaults() => KeepUnknownElements().MatchAsLoaded().Strict();

    /// <summary>
    /// Makes a condition select the documents whose loaded objects meet it: a missing element counts as the value that it loads as, and a
    /// value is found in the other forms that it is read from. Sorts, and filters that are written as JSON, stay on stored values.
    /// </summary>
    public MongoRepositoriesBuilder MatchAsLoaded()
    {
        Mapping.MatchesAsLoaded = true;
        return this;
    }
}
