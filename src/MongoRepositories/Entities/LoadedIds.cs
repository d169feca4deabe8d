using System.Runtime.CompilerServices;
using System.Text;
using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>
/// Notes the entities of one class whose id would not lead back to their document: it looks unset, or it is written in another form
/// than it is stored in. Nothing is kept of any other entity.
/// </summary>
internal sealed class LoadedIds(DocumentModel document, MemberModel member) : IReadObserver
{
    private static readonly byte[] IdName = ElementNames.Encode(ElementNames.Id);

    private readonly ConditionalWeakTable<object, Note> _notes = [];
    private readonly bool _isPlain = member.Codec is HexIdCodec or ObjectIdCodec or GuidCodec || IsInteger(member.Codec);
    private readonly Lazy<ObjectNotes<Note>> _withUnsetId = new(() => new(document));
    private volatile bool _hasNotes;
    private long _embeddedCount;

    public OtherIdForms OtherForms { get; } = new();

    /// <summary>How many entities have been read with an unwrapped id that was still stored as an embedded document.</summary>
    public long EmbeddedCount => Interlocked.Read(ref _embeddedCount);

    public void OnRead(object value, BsonInput stored)
    {
        var isEmbedded = stored.IsInsideDocument;
        if (!stored.TryFind(IdName, out var type) || type is BsonType.Null or BsonType.Undefined)
        {
            return;
        }

        if (type == BsonType.Document && !isEmbedded && member.Codec.Wrapper is not null)
        {
            Interlocked.Increment(ref _embeddedCount);
        }

        if ((_isPlain && IsOrdinary(value, stored, type)) || member.Get(value) is not { } id)
        {
            return;
        }

        try
        {
            // An embedded object with an unset id is no document yet.
            var looksUnset = !isEmbedded && member.IsUnsetId(id);
            if (looksUnset || !IsWrittenAs(id, stored, type))
            {
                Remember(value, member.Codec.ToBsonValue(id), stored.ReadValue(type), looksUnset);
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // An id that cannot be written must not stop the read. A save reports it.
        }
    }

    public bool HasNoteOf(object entity) => _hasNotes && _notes.TryGetValue(entity, out _);

    /// <summary>Whether <c>with</c> made it from a record that was read with an id that looks unset, as far as its strings tell.</summary>
    public bool IsCopyWithUnsetId(object entity) =>
        _withUnsetId.IsValueCreated && entity.GetType() == document.Type && _withUnsetId.Value.OfOriginal(entity).Note is not null;

    /// <summary>The id of the document that this very object was read from, if it was noted and still has the id that it got.</summary>
    public BsonValue? StoredIdOf(object entity, BsonValue written) =>
        _hasNotes && _notes.TryGetValue(entity, out var note) && note.Written.Equals(written) ? note.Stored : null;

    /// <summary>Lets a copy that the library or a listener has made stand for the same document.</summary>
    public void PassOn(object entity, object copy)
    {
        if (_hasNotes && _notes.TryGetValue(entity, out var note))
        {
            _notes.TryAdd(copy, note);
        }
    }

    private static bool IsInteger(Codec codec) =>
        codec.GetType() is { IsGenericType: true } type && type.GetGenericTypeDefinition() == typeof(IntegerCodec<>);

    // For the usual types of id, a look at the bytes spares each row the cost of writing its id.
    private bool IsOrdinary(object entity, BsonInput id, BsonType type) => type switch
    {
        BsonType.ObjectId => id.Take(12).ContainsAnyExcept((byte)0),
        BsonType.Int32 => id.ReadInt32() != 0,
        BsonType.Int64 => id.ReadInt64() != 0,

        // A constructor or a setter may have trimmed the text, or changed its case.
        BsonType.String => member.Get(entity) is string { Length: > 0 } text && Ascii.Equals(id.ReadUtf8(), text),
        BsonType.Binary => id.Take(21)[^16..].ContainsAnyExcept((byte)0),
        _ => false,
    };

    private bool IsWrittenAs(object id, BsonInput stored, BsonType type)
    {
        var end = stored;
        end.Skip(type);
        var output = new BsonOutput(Limits.WriteDepth, Limits.DocumentBytes);
        try
        {
            return member.Codec.WriteBoxed(ref output, id) == type
                && stored.Take(end.Position - stored.Position).SequenceEqual(output.Written);
        }
        finally
        {
            output.Release();
        }
    }

    private void Remember(object entity, BsonValue written, BsonValue stored, bool looksUnset)
    {
        var isFoundAnyway = HexIdRule.FormsOf(written, member.Codec).Select(IdValues.Comparable).Contains(IdValues.Comparable(stored));
        if (!isFoundAnyway)
        {
            OtherForms.Add(written, stored, entity);
        }

        if (looksUnset)
        {
            _withUnsetId.Value.Add(entity, new(written, stored));
        }

        if (looksUnset || !isFoundAnyway)
        {
            _notes.AddOrUpdate(entity, new(written, isFoundAnyway ? written : stored));
            _hasNotes = true;
        }
    }

    private sealed record Note(BsonValue Written, BsonValue Stored);
}
