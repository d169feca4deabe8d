namespace MongoRepositories;

public sealed partial class MongoRepositoriesBuilder
{
    /// <summary>Has <c>Save</c> change what the class maps, and leave the rest of the document. <c>Replace</c> still drops it.</summary>
    public MongoRepositoriesBuilder KeepUnknownElements()
    {
        Mapping.KeepsUnknownElements = true;
        return this;
    }
}
