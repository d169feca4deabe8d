namespace MongoRepositories;

public sealed partial class MongoRepositoriesBuilder
{
    /// <summary>Stores each wrapper of a single value, such as a typed id, as that value.</summary>
    public MongoRepositoriesBuilder UnwrapSingleValueTypes()
    {
        Mapping.UnwrapsSingleValues = true;
        return this;
    }

    /// <summary>Leaves one type out of <see cref="UnwrapSingleValueTypes"/>, so that it stays an embedded document.</summary>
    public MongoRepositoriesBuilder KeepAsDocument<T>()
    {
        Mapping.KeptAsDocuments.Add(typeof(T));
        return this;
    }
}
