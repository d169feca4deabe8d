using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>A written value that is, or holds, objects of mapped classes. Only those can have unknown elements.</summary>
internal abstract record Part
{
    /// <summary>The value with the unknown elements that it was loaded with, for where the server cannot merge it.</summary>
    /// <param name="loaded">What was stored in its place, if that is known.</param>
    public abstract BsonValue WithLoaded(BsonValue? loaded);

    /// <summary>The objects that it is or holds, at any depth.</summary>
    public abstract IEnumerable<ObjectPart> Objects();
}

/// <param name="Written">The elements to set.</param>
/// <param name="Model">Its class.</param>
/// <param name="Declared">The class of its member.</param>
/// <param name="Inner">The parts among its elements.</param>
/// <param name="Removed">The known elements that it does not have.</param>
internal sealed record ObjectPart(
    BsonDocument Written, DocumentModel Model, DocumentModel Declared, Dictionary<string, Part> Inner, List<string> Removed) : Part
{
    /// <summary>Its stored form at the last load or save, if it is a list item that had unknown or server-managed elements.</summary>
    public BsonDocument? Origin { get; set; }

    /// <summary>Where <see cref="Origin"/> is remembered between saves.</summary>
    public ItemOrigin? Source { get; init; }

    /// <summary>Its <see cref="ServerManagedAttribute"/> elements.</summary>
    public IEnumerable<BsonElement> Managed => Written.Where(element => IsManaged(element.Name));

    public bool IsManaged(string name) => Array.IndexOf(Model.Saving.ServerManaged, name) >= 0;

    public override IEnumerable<ObjectPart> Objects() => Inner.Values.SelectMany(part => part.Objects()).Prepend(this);

    public override BsonValue WithLoaded(BsonValue? loaded)
    {
        var old = Origin ?? loaded as BsonDocument ?? [];
        var former = Declared.Family.MarkedIn(old) ?? Declared;
        var isSameClass = former == Model;
        var gone = isSameClass ? [] : former.Members.SelectMany(member => member.StoredNames).Append(former.Marker.Element).ToList();
        var merged = new BsonDocument(old.Where(element => !Removed.Contains(element.Name) && !gone.Contains(element.Name)));
        foreach (var element in Written.Where(element => element.Name != Model.Marker.Element || !merged.Contains(element.Name)))
        {
            merged[element.Name] = Inner.GetValueOrDefault(element.Name)?.WithLoaded(old.GetValue(element.Name, null)) ?? element.Value;
        }

        return merged;
    }
}

/// <param name="Written">The items.</param>
/// <param name="Item">How they are stored.</param>
/// <param name="Parts">The part of each; null for a null item.</param>
internal sealed record ListPart(BsonArray Written, Codec Item, Part?[] Parts) : Part
{
    public override IEnumerable<ObjectPart> Objects() => Parts.OfType<Part>().SelectMany(part => part.Objects());

    public override BsonValue WithLoaded(BsonValue? loaded) =>
        new BsonArray(Written.Select((item, index) => Parts[index]?.WithLoaded(null) ?? item));
}

/// <param name="Written">The entries.</param>
/// <param name="Inner">The parts among their values, by key.</param>
internal sealed record DictionaryPart(BsonDocument Written, Dictionary<string, Part> Inner) : Part
{
    public override IEnumerable<ObjectPart> Objects() => Inner.Values.SelectMany(part => part.Objects());

    public override BsonValue WithLoaded(BsonValue? loaded) => new BsonDocument(Written.Select(entry => new BsonElement(
        entry.Name, Inner.GetValueOrDefault(entry.Name)?.WithLoaded((loaded as BsonDocument)?.GetValue(entry.Name, null)) ?? entry.Value)));
}
