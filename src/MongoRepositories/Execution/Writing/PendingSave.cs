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

    /// <param name="given">What the caller passed.</param>
    /// <param name="entity">What the listeners made of it.</param>
    /// <param name="model">The model of its own class.</param>
    /// <param name="insertOnly">Whether it is inserted whatever its id.</param>
    public PendingSave(object given, object entity, EntityModel model, bool insertOnly)
    {
        (Given, Entity, Model) = (given, entity, model);
        var member = model.Id;
        _oldId = member?.Get(entity);
        var isUnset = member is null || member.Codec.IsUnsetId(_oldId) || member.DriverMap?.IdGenerator?.IsEmpty(_oldId) == true;
        var generated = isUnset ? member?.DriverMap?.IdGenerator?.GenerateId(null, entity) ?? member?.Codec.NewId() : null;
        _hasNewId = generated is not null;

        // An id of 0 usually means that none was given, but not on an entity that was read with a version.
        IsNew = insertOnly || _hasNewId || (isUnset && !HasVersion);
        if (model.IsCopiedOnSave && MembersToSet().Any(changed => !Reflect.IsMutable(changed.Storage)))
        {
            Entity = ShallowCopy(entity);
        }

        if (member is null)
        {
            return;
        }

        Id = member.Codec.ToBsonValue(generated ?? _oldId ?? throw new ArgumentException(
            $"{model.Type.Display()}.{member.Name} is null, and ids of type {member.Type.Display()} are not generated. Give it a value.",
            nameof(entity)));
        MayHaveTwin = !_hasNewId && IdFilters.Twin(Id, member.Codec) is not null;
        if (_hasNewId)
        {
            member.Set(Entity, generated);
        }
    }

    public object Given { get; }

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

    /// <summary>The id, the created fields and the shard key of its document, if that was looked for and found.</summary>
    public BsonDocument? Stored { get; private set; }

    public BsonDocument Document { get; set; } = null!;

    public SaveState State { get; set; }

    /// <summary>Whether a created member is empty, so that only the server can tell if this is its creation.</summary>
    public bool LacksCreation => !IsNew && Model.Stamps.Created.Length > 0 && Model.Stamps.Created.Any(IsEmpty);

    /// <summary>Whether it carries a version, as an entity that was saved or read does.</summary>
    public bool HasVersion => Model.Stamps.Version is { } version && !IsEmpty(version);

    /// <summary>The created members that were filled from its document. A reference among them is still a stand-in.</summary>
    public MemberModel[] Restored { get; private set; } = [];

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
        var created = IsNew ? Model.Stamps.Created : Array.FindAll(Model.Stamps.Created, IsEmpty);
        var isCreation = IsNew || Stored is null;
        Restored = isCreation ? [] : created;
        foreach (var member in created)
        {
            Change(member, isCreation ? auditor.ValueFor(member) : StoredValue(member));
        }

        foreach (var member in Model.Stamps.Modified)
        {
            Change(member, auditor.ValueFor(member));
        }

        if (Model.Stamps.Version is { } version)
        {
            var current = version.Get(Entity);
            var type = Nullable.GetUnderlyingType(version.Type);
            var isFirst = IsNew || !HasVersion;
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

    /// <summary>Lets listeners change the document, except for what the entity must agree with afterwards.</summary>
    public async ValueTask ShowToAsync(ListenerCalls listeners)
    {
        Document = Editable(Document);
        var kept = new[] { Model.Id, Model.Stamps.Version }.OfType<MemberModel>()
            .Select(member => (Member: member, Value: Document.GetValue(member.ElementName, null)?.DeepClone()))
            .ToList();
        await listeners.BeforeSaveAsync(Entity, Document).ConfigureAwait(false);
        if (kept.Find(one => !Equals(one.Value, Document.GetValue(one.Member.ElementName, null))).Member is { } changed)
        {
            throw new InvalidOperationException(
                $"A listener changed '{changed.ElementName}' in BeforeSaveAsync, so {Model.Type.Display()}.{changed.Name} would not "
                + "match its document. Nothing was written. Set the member in BeforeConvertAsync instead.");
        }

        Document = Sendable(Document);
    }

    /// <summary>Takes back the changes. After an unanswered write a new id stays, so that saving again cannot store it twice.</summary>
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

    private static BsonDocument Editable(BsonDocument document) => document is RawBsonDocument raw ? raw.Materialize(new()) : document;

    // An edited document near a limit is converted again: that refuses one past it, and the driver counts no levels in bytes.
    private static BsonDocument Sendable(BsonDocument edited) => BsonSize.Of(edited, Limits.QueryDepth) <= Limits.DocumentBytes
        ? edited
        : new RawBsonDocument(BsonValueCodec<BsonDocument>.Instance.ToBytes(edited));

    private bool IsEmpty(MemberModel member) => member.Get(Entity) is var value && (member.Codec.IsDefault(value) || value is "");

    // An init-only id that is already set is no reason to leave the caller's object with a stale version.
    private IEnumerable<MemberModel> MembersToSet() =>
        Model.Stamps.All.Except(IsNew || LacksCreation ? [] : Model.Stamps.Created).Concat(_hasNewId ? [Model.Id!] : []);

    private object? StoredValue(MemberModel member) =>
        Stored!.GetValue(member.ElementName, BsonNull.Value) is { IsBsonNull: false } value ? member.Codec.FromBsonValue(value) : null;

    private BsonDocument WithId(BsonDocument document) => Sendable(Editable(document).Set(ElementNames.Id, Id));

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
