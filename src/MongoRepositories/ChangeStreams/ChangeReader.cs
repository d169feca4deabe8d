using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.ChangeStreams;

/// <summary>Makes changes of events, and loads their entities as a find does.</summary>
/// <param name="store">The watched collection.</param>
/// <param name="rows">Makes the entities.</param>
/// <param name="mark">The member of a soft delete, if the watcher does not see marked documents.</param>
internal sealed class ChangeReader<T>(EntityStore store, Rows<T> rows, RestrictingMember? mark)
    where T : class
{
    private readonly Codec<object>? _id = store.Entity.Id is { } id ? Rows.As<object>(id.Codec) : null;

    public async ValueTask<EntityChange<T>> ReadAsync(ChangeEvent change)
    {
        try
        {
            var id = _id is null ? change.Id : Transcoder.Read(_id, change.Id, store.CollectionName);
            var document = change.Document is { } bytes
                ? Transcoder.Read(BsonValueCodec<BsonDocument>.Instance, bytes, BsonType.Document, store.CollectionName)
                : null;
            if (document is null || IsMarked(document))
            {
                return new(ChangeKind.Deleted, id, null, change.Position);
            }

            var loaded = await rows.FromDocumentsAsync(store, [document]).ConfigureAwait(false);
            return new(change.Operation == ChangeEvent.Insert ? ChangeKind.Inserted : ChangeKind.Updated, id, loaded[0], change.Position);
        }
        catch (MappingException error)
        {
            throw WatchErrors.Unreadable(store, change.Position, error);
        }
    }

    private bool IsMarked(BsonDocument document)
    {
        if (mark is null || !Flags.IsSet(mark.Member, document))
        {
            return false;
        }

        // Where only some subtypes have the mark, another may store something else under its name.
        return mark.Subtypes is null
            || store.Entity.Of(Transcoder.Read(Rows.As<object>(store.Entity.Codec), document, store.CollectionName)).SoftDelete is not null;
    }
}
