using MongoDB.Bson;
using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>
/// A value cannot be read or written. The message is a clause without the value, and <see cref="Transcoder"/> adds where it was.
/// </summary>
internal sealed class ValueException(string reason, Exception? cause = null) : Exception(reason, cause)
{
    public static ValueException Mismatch(BsonType stored, Type wanted) => new(
        $"it holds {stored}, which cannot be read as {wanted.Display()}. "
        + (stored == BsonType.Null ? "Make the member nullable" : "Change the member's type, add a converter, or correct the document"));

    public static ValueException Inexact(BsonType stored, Type wanted) => new(
        $"it holds {stored} with a value that {wanted.Display()} cannot hold exactly. Change the member's type, or correct the document");
}
