using System.Runtime.CompilerServices;
using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>One entity on its way to the server. Remembers what it changes on the object, so that a failure can take it back.</summary>
internal sealed partial class PendingSave
{
    private readonly bool _isRetry;
    private readonly bool _insertOnly;

    // A generated id as the entity has it, which an insert never needs as BSON. Any other id as it is written.
    private object? _id;
    private BsonDocument? _document;
    private Details? _details;

    /// <param name="index">Its place in the batch.</param>
    /// <param name="given">What the caller passed.</param>
    /// <param name="entity">What the listeners made of it.</param>
    /// <param name="model">The model of its own class.</param>
    /// <param name="insertOnly">Whether it is inserted whatever its id.</param>
    public PendingSave(int index, object given, object entity, EntityModel model, bool insertOnly)
    {
        (Index, Given, Entity, Model, _insertOnly) = (index, given, entity, model, insertOnly);
        var member = model.Id;
        var oldId = member?.Get(entity);
        var isUnset = member is null || (member.IsUnsetId(oldId) && (insertOnly || !WasReadWithItsId(member, oldId)));
        if (isUnset && member is not null)
        {
            var unreturned = model.UnreturnedIds.Take(given);
            _isRetry = unreturned is not null;
            _id = unreturned ?? (member.Sequence is null ? NewId(member, entity) : null);
            HasNewId = _id is not null || member.Sequence is not null;
        }

        // An id of 0 usually means that none was given, but not on an entity that was read with a version.
        IsNew = insertOnly || (HasNewId ? !_isRetry : isUnset && !HasVersion);
        if (model.IsCopiedOnSave && MembersToSet().Any(changed => !Reflect.IsMutable(changed.Storage)))
        {
            Entity = ShallowCopy(entity);
        }

        if (member is null)
        {
            return;
        }

        if (HasNewId)
        {
            member.Set(Entity, _id ?? oldId);
            _details = oldId is null ? null : new() { OldId = oldId };
            return;
        }

        var holdsNothing = oldId is not null && member.Codec.Wrapper is { } wrapper && wrapper.Unwrap(oldId) is null;
        _id = member.Codec.ToBsonValue((holdsNothing ? null : oldId) ?? throw new ArgumentException(
            $"{model.Type.Display()}.{member.Name} is {(holdsNothing ? "unset" : "null")}, and ids of type {member.Type.Display()} "
            + "are not generated. Give it a value.",
            nameof(entity)));
        HasOtherIdForm = model.HasOtherIdForms(Id!);
        MayHaveEmbeddedId = member.Codec.Wrapper is not null;
        if (!ReferenceEquals(given, Entity))
        {
            model.LoadedIds!.PassOn(given, Entity);
        }
    }

    public int Index { get; }

    /// <summary>The duplicate key that its last failed write met, if any.</summary>
    public DuplicateKeyException? DuplicateKey { get; set; }

    public object Given { get; }

    public EntityModel Model { get; }

    /// <summary>The object that is stored: the caller's, or a copy of an immutable one.</summary>
    public object Entity { get; }

    public BsonValue? Id => HasNewId ? Model.Id!.Codec.ToBsonValue(_id) : (BsonValue?)_id;

    /// <summary>Whether its id was generated, or is to come from a sequence.</summary>
    public bool HasNewId { get; private set; }

    /// <summary>Whether it is inserted, rather than replaced or upserted.</summary>
    public bool IsNew { get; private set; }

    /// <summary>Whether another program may have stored its id in another form.</summary>
    public bool HasOtherIdForm { get; private set; }

    /// <summary>Whether one of those forms is the embedded document that a typed id was before it was unwrapped.</summary>
    public bool MayHaveEmbeddedId { get; private set; }

    /// <summary>The version that its document must have, if its class has one.</summary>
    public VersionCheck? Version => _details?.Version;

    /// <summary>Whether a created member is empty, so that only the server can tell if this is its creation.</summary>
    public bool LacksCreation => !IsNew && Model.Stamps.Created.Length > 0 && Model.Stamps.Created.Any(IsEmpty);

    /// <summary>Whether it carries a version, as an entity that was saved or read does.</summary>
    public bool HasVersion => Model.Stamps.Version is { } version && !IsEmpty(version);

    /// <summary>The created members that were filled from its document. A reference among them is still a stand-in.</summary>
    public MemberModel[] Restored => _details?.Restored ?? [];

    /// <summary>Null unless it is merged into its document, or tracked.</summary>
    public KeptSave? Kept => _details?.Kept;

    /// <summary>What it was converted to, and listeners have made of that.</summary>
    public BsonDocument Document => _document!;

    private Details OwnDetails => _details ??= new();

    /// <summary>Stamps the entity, and makes its document.</summary>
    /// <param name="store">The store that saves it.</param>
    /// <param name="stored">Its stored document, if that was looked for and found.</param>
    /// <param name="buffer">Holds the document, if it is one of several.</param>
    public void Convert(EntityStore store, BsonDocument? stored, DocumentBuffer? buffer)
    {
        if (Model.OwnTenant is not null)
        {
            TenantSaves.Stamp(Entity, Model, store.Call, Change);
        }

        if (!Model.Stamps.IsEmpty)
        {
            Stamp(store.Call.Auditor, IsNew ? null : stored);
        }

        _document = buffer?.Add(store.Entity.Codec, Entity, IsNew) ?? new RawBsonDocument(store.Entity.Codec.ToBytes(Entity));
        if (!Model.Stamps.IsEmpty)
        {
            LeaveOutUnknownUsers();
        }

        if (store.HasChosenReferences())
        {
            _document = Sendable(store.WithChosenNames(Editable(_document)).AsBsonDocument);
        }
    }

    /// <summary>Has it saved as if its id were the bare value, as its collection has no embedded id.</summary>
    public void RuleOutEmbeddedId()
    {
        if (MayHaveEmbeddedId)
        {
            MayHaveEmbeddedId = false;
            HasOtherIdForm = EmbeddedIds.WithoutEmbedded(Model.IdForms(Id!)).Length > 1;
        }
    }

    /// <summary>Has it merged into its document, or tracked.</summary>
    public void Keep(KeptSave kept) => OwnDetails.Kept = kept;

    /// <summary>Its document, with the id in the form that is stored.</summary>
    public BsonDocument DocumentWith(BsonValue? id) => Equals(id, Id) ? Document : Sendable(Editable(Document).Set(ElementNames.Id, id));

    /// <summary>Lets listeners change the document, except for what the entity must agree with afterwards.</summary>
    public async ValueTask ShowToAsync(ListenerCalls listeners, BsonValue? id)
    {
        var document = Editable(DocumentWith(id));
        var kept = new[] { Model.Id, Model.Stamps.Version, Model.OwnTenant }.OfType<MemberModel>().Concat(Model.Stamps.Numbered)
            .Select(member => (Member: member, Value: document.GetValue(member.ElementName, null)?.DeepClone()))
            .ToList();
        await listeners.BeforeSaveAsync(Entity, document).ConfigureAwait(false);
        if (kept.Find(one => !Equals(one.Value, document.GetValue(one.Member.ElementName, null))).Member is { } changed)
        {
            throw new InvalidOperationException(
                $"A listener changed '{changed.ElementName}' in BeforeSaveAsync, so {Model.Type.Display()}.{changed.Name} would not "
                + "match its document. Nothing was written. Set the member in BeforeConvertAsync instead.");
        }

        _document = Sendable(document);
    }

    /// <summary>Takes back the changes. After an unanswered write a new id stays, so that saving again cannot store it twice.</summary>
    public void Undo(bool keepId)
    {
        foreach (var (member, value) in Enumerable.Reverse(_details?.OldValues ?? []))
        {
            member.Set(Entity, value);
        }

        if (keepId || _isRetry)
        {
            KeepIdForRetry();
        }

        if (HasNewId && !keepId)
        {
            Model.Id!.Set(Entity, _details?.OldId);
        }
    }

    /// <summary>If a new id went to a copy that the caller does not get, has the next save of the original use it again.</summary>
    public void KeepIdForRetry()
    {
        if (HasNewId && !ReferenceEquals(Given, Entity) && !OwnDetails.IsIdKept)
        {
            OwnDetails.IsIdKept = true;
            Model.UnreturnedIds.Keep(Given, _id!);
        }
    }

    private static object? NewId(MemberModel id, object entity) => id.DriverMap?.IdGenerator?.GenerateId(null, entity) ?? id.Codec.NewId();

    private static BsonDocument Editable(BsonDocument document) => document switch
    {
        PooledDocument pooled => pooled.AsRaw().Materialize(new()),
        RawBsonDocument raw => raw.Materialize(new()),
        _ => document,
    };

    // An edited document near a limit is converted again: that refuses one past it, and the driver counts no levels in bytes.
    private static BsonDocument Sendable(BsonDocument edited) => BsonSize.Of(edited, Limits.QueryDepth) <= Limits.DocumentBytes
        ? edited
        : new RawBsonDocument(BsonValueCodec<BsonDocument>.Instance.ToBytes(edited));

    private bool WasReadWithItsId(MemberModel id, object? value) => value is not null && (Model.LoadedIds!.HasNoteOf(Given)
        ? Model.LoadedIds.StoredIdOf(Given, id.Codec.ToBsonValue(value)) is not null
        : Model.LoadedIds.IsCopyWithUnsetId(Given));

    private bool IsEmpty(MemberModel member) => member.Codec.IsEmpty(member.Get(Entity));

    // An init-only id that is already set is no reason to leave the caller's object with a stale version.
    private IEnumerable<MemberModel> MembersToSet() =>
        Model.Stamps.All.Except(IsNew || LacksCreation ? [] : Model.Stamps.Created)
            .Where(member => member.Sequence is null || LacksNumber(member))
            .Concat(HasNewId ? [Model.Id!] : [])
            .Concat(TenantSaves.EmptyMemberOf(Entity, Model) is { } tenant ? [tenant] : []);

    private void Stamp(Auditor auditor, BsonDocument? stored)
    {
        var created = IsNew ? Model.Stamps.Created : Array.FindAll(Model.Stamps.Created, IsEmpty);
        OwnDetails.Restored = stored is null ? [] : created;
        foreach (var member in Restored)
        {
            var value = stored!.GetValue(member.ElementName, BsonNull.Value);
            Change(member, value.IsBsonNull ? null : member.Codec.FromBsonValue(value));
        }

        foreach (var (kind, member, value) in Stamps.For(Model.Stamps, stored is null ? created : [], auditor))
        {
            Change(member, kind == StampKind.NextVersion ? NextVersion(member) : value);
        }
    }

    // A struct's default stands for nobody here, unless the auditor or the stored document has given that very value.
    private void LeaveOutUnknownUsers()
    {
        foreach (var member in Model.Keep(typeof(AuditedUsers), static model => AuditedUsers.OptionalIn(model.Document)))
        {
            var isGiven = _details?.OldValues?.Exists(old => old.Member == member) == true;
            if (!isGiven && IsEmpty(member))
            {
                var document = Editable(Document);
                document.Remove(member.ElementName);
                _document = Sendable(document);
            }
        }
    }

    private object NextVersion(MemberModel version)
    {
        var current = IsNew || !HasVersion ? null : version.Get(Entity);
        var expected = current is null ? null : version.Codec.ToBsonValue(current);
        OwnDetails.Version = IsNew ? null : new(Model, Model.Id!.Get(Entity), version, expected);
        return Versions.Next(version, current);
    }

    private void Change(MemberModel member, object? value)
    {
        if (value is not null)
        {
            (OwnDetails.OldValues ??= []).Add((member, member.Get(Entity)));
            member.Set(Entity, value);
        }
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = nameof(MemberwiseClone))]
    private static extern object ShallowCopy(object entity);

    /// <summary>What a plain entity never has. It is kept apart, as a batch holds a pending save for each of its entities.</summary>
    private sealed class Details
    {
        public object? OldId { get; init; }

        public bool IsIdKept { get; set; }

        public List<(MemberModel Member, object? Value)>? OldValues { get; set; }

        public VersionCheck? Version { get; set; }

        public MemberModel[]? Restored { get; set; }

        public KeptSave? Kept { get; set; }

        public MemberModel[]? NumberedAsFirst { get; set; }
    }
}
