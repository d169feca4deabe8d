using MongoDB.Bson;
using MongoRepositories.Errors;

namespace MongoRepositories.Mapping;

/// <summary>
/// Keeps the elements that no member has. A type marker that this model would not have written is one of them, so that
/// another program finds its own class name again.
/// </summary>
internal sealed class ExtraElements(DocumentModel document)
{
    private readonly TypeMarker _marker = document.Marker;

    public void ReadMarker(ref BsonInput input, BsonType type, BsonDocument extra)
    {
        if (input.ReadValue(type) is var stored && stored != _marker.Value)
        {
            extra[_marker.Element] = stored;
        }
    }

    public BsonDocument? Of(object? keeper) => document.ExtraElements!.Codec.ToBsonValue(keeper) as BsonDocument;

    /// <summary>Whether a kept marker is written in place of the class's own. Elements may have been copied from another class.</summary>
    public bool HasMarker(BsonDocument? extra) =>
        extra?.GetValue(_marker.Element, null) is { IsBsonNull: false } kept && !document.Family.Claims.IsOfARival(kept);

    public void Write(ref BsonOutput output, BsonDocument? extra)
    {
        foreach (var element in extra ?? [])
        {
            if (element.Name == _marker.Element && !HasMarker(extra))
            {
                continue;
            }

            if (document.Members.Any(member => member.StoredNames.Contains(element.Name)))
            {
                throw new ValueException(
                    $"{document.ExtraElements!.Name} holds {Wording.Quote(element.Name)}, which is a mapped element too. Remove it there");
            }

            var start = output.BeginKey(element.Name);
            var type = output.WriteValue(element.Value);
            output.EndElement(start, type);
        }
    }
}
