using System.Globalization;
using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

internal enum SaveState { NotWritten, Written, Unknown }

/// <summary>One entity on its way to the server. Remembers what it changes on the object, so that a failure can take it back.</summary>
internal sealed class PendingSave
{
    private readonly bool _hasNewId;
    private readonly object? _oldId;
    private List<(MemberModel Member, object? Value)>? _oldValues;

    public PendingSave(object entity, EntityModel model, bool insertOnly)
    {
        Model = model;
        Entity = model.IsCopiedOnSave ? ShallowCopy(entity) : entity;
        IsNew = insertOnly || model.Id is null;
        if (model.Id is not { } member)
        {
            return;
        }

        var id = _oldId = member.Get(entity);
        if (member.Codec.IsUnsetId(id) || member.DriverMap?.IdGenerator?.IsEmpty(id) == true)
        {
            IsNew = true;
            if ((member.DriverMap?.IdGenerator?.GenerateId(null, entity) ?? member.Codec.NewId()) is { } generated)
            {
                member.Set(Entity, id = generated);
                _hasNewId = true;
            }
        }

        Id = member.Codec.ToBsonValue(id ?? throw new ArgumentException(
            $"{model.Type.Display()}.{member.Name} is null, and ids of type {member.Type.Display()} are not generated. Give it a value.", nameof(entity)));
        MayHaveTwin = !_hasNewId && IdFilters.Twin(Id, member.Codec) is not null;
    }

    public EntityModel Model { get; }

    /// <summary>The object that is stored: the caller's, or a copy of an immutable one.</summary>
    public object Entity { get; }

    public BsonValue? Id { get; private set; }

    /// <summary>Whether it is inserted, rather than replaced or upserted.</summary>
    public bool IsNew { get; }

    /// <summary>Whether its document may be stored with the id as text, and nobody has looked yet.</summary>
    public bool MayHaveTwin { get; private set; }

    /// <summary>The version that its document must have; null if it must have none.</summary>
    public BsonValue? ExpectedVersion { get; private set; }

    /// <summary>The id and the created fields of its document, if that was looked for and found.</summary>
    public BsonDocument? Stored { get; private set; }

    public BsonDocument Document { get; set; } = null!;

    public SaveState State { get; set; }

    /// <summary>Whether only the server can tell if this is its creation.</summary>
    public bool LacksCreation => !IsNew && Model.Stamps.Created.Length > 0 && Model.Stamps.Created.All(member => member.Codec.IsDefault(member.Get(Entity)));

    public void Found(BsonDocument? stored)
    {
        (Stored, MayHaveTwin) = (stored, false);
        if (stored is not null && stored[ElementNames.Id] is BsonString text && Id is BsonObjectId)
        {
            Id = text;
            Document = Document is null ? null! : WithId(Document);
        }
    }

    public void Stamp(Auditor auditor)
    {
        var lacksCreation = LacksCreation;
        foreach (var member in IsNew || lacksCreation ? Model.Stamps.Created : [])
        {
            Change(member, IsNew || Stored is null ? auditor.ValueFor(member) : StoredValue(member));
        }

        foreach (var member in Model.Stamps.Modified)
        {
            Change(member, auditor.ValueFor(member));
        }

        if (Model.Stamps.Version is { } version)
        {
            var current = version.Get(Entity);
            var type = Nullable.GetUnderlyingType(version.Type);
            var isFirst = IsNew || version.Codec.IsDefault(current);
            ExpectedVersion = isFirst ? null : version.Codec.ToBsonValue(current);
            var next = isFirst ? (type is null ? 1 : 0) : Convert.ToInt64(current, CultureInfo.InvariantCulture) + 1;
            Change(version, Convert.ChangeType(next, type ?? version.Type, CultureInfo.InvariantCulture));
        }
    }

    public void Serialize(Codec codec)
    {
        var raw = new RawBsonDocument(codec.ToBytes(Entity));
        Document = Id is BsonString && Stored is not null ? WithId(raw) : raw;
    }

    /// <summary>Takes back the changes. After an unanswered write a generated id stays, so that saving again cannot store it twice.</summary>
    public void Undo(bool keepId)
    {
        foreach (var (member, value) in Enumerable.Reverse(_oldValues ?? []))
        {
            member.Set(Entity, value);
        }

        if (_hasNewId && !keepId)
        {
            Model.Id!.Set(Entity, _oldId);
        }
    }

    /// <summary>A document that can be changed.</summary>
    public static BsonDocument Editable(BsonDocument document) => document is RawBsonDocument raw ? raw.Materialize(new()) : document;

    private object? StoredValue(MemberModel member) =>
        Stored!.GetValue(member.ElementName, BsonNull.Value) is { IsBsonNull: false } value ? member.Codec.FromBsonValue(value) : null;

    private BsonDocument WithId(BsonDocument document) => Editable(document).Set(ElementNames.Id, Id);

    private void Change(MemberModel member, object? value)
    {
        if (value is not null)
        {
            (_oldValues ??= []).Add((member, member.Get(Entity)));
            member.Set(Entity, value);
        }
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = nameof(MemberwiseClone))]
    private static extern object ShallowCopy(object entity);
}
