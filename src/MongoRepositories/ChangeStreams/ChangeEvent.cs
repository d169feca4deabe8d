using MongoDB.Bson;
using MongoDB.Bson.IO;
using MongoDB.Bson.Serialization;
using MongoDB.Bson.Serialization.Serializers;
using MongoRepositories.Mapping;

namespace MongoRepositories.ChangeStreams;

/// <summary>What the library reads of the server's event.</summary>
/// <param name="Position">Its own position.</param>
/// <param name="Operation">One of the constants here.</param>
/// <param name="Id">The stored id; null for the end of the collection.</param>
/// <param name="Document">Stays in bytes, so that a document which cannot be read fails its own change, and not its batch.</param>
/// <param name="HasPreImage">Whether the server has the document from before the change.</param>
internal sealed record ChangeEvent(ChangePosition Position, string Operation, BsonValue Id, byte[]? Document, bool HasPreImage)
{
    public const string Insert = "insert", Update = "update", Replace = "replace", Delete = "delete", Invalidate = "invalidate";

    public const string OperationField = "operationType", KeyField = "documentKey";

    public const string AfterField = "fullDocument", BeforeField = "fullDocumentBeforeChange";

    public sealed class Reader(ulong collectionHash) : SerializerBase<ChangeEvent>
    {
        public override ChangeEvent Deserialize(BsonDeserializationContext context, BsonDeserializationArgs args)
        {
            var (reader, fields) = (context.Reader, new BsonDocument());
            byte[]? document = null;
            reader.ReadStartDocument();
            while (reader.ReadBsonType() is var type and not BsonType.EndOfDocument)
            {
                var name = reader.ReadName();
                if (name == AfterField && type == BsonType.Document)
                {
                    using var bytes = reader.ReadRawBsonDocument();
                    document = new byte[bytes.Length];
                    bytes.GetBytes(0, document, 0, document.Length);
                }
                else
                {
                    fields[name] = BsonValueSerializer.Instance.Deserialize(context);
                }
            }

            reader.ReadEndDocument();
            var position = ChangePosition.Of(collectionHash, fields[ElementNames.Id].AsBsonDocument);
            var id = fields.GetValue(KeyField, null)?[ElementNames.Id] ?? BsonNull.Value;
            return new(position, fields[OperationField].AsString, id, document, fields.GetValue(BeforeField, null) is BsonDocument);
        }
    }
}
