using MongoDB.Bson;

namespace MongoRepositories.Server;

/// <summary>What an error about an index needs to know of the class whose collection it is on.</summary>
internal interface IIndexOwner
{
    /// <summary>The declared indexes, as the <c>createIndexes</c> command takes them.</summary>
    IEnumerable<BsonDocument> Specifications { get; }

    /// <summary>The C# path of a stored one.</summary>
    string PropertyAt(string storedPath);

    /// <summary>What else may explain a duplicate value at a stored path; null if nothing does.</summary>
    string? AdviceOn(string storedPath);
}
