using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Works out what a field loads as where the element of one of its steps is missing.</summary>
internal sealed class AbsentCases(LoadedField field, LoadedFields fields)
{
    public IEnumerable<AbsentCase> At(int step)
    {
        // The server gives every document an id.
        if (field.OwnerAt(step) is not { } owner || field.Steps[step].Stored == ElementNames.Id)
        {
            return [];
        }

        var classes = owner.Family.Models;
        var byCase = classes.GroupBy(model => CaseOf(model, step), SameCase.Instance).ToList();
        return byCase.Where(same => same.Key is not null).Select(same => same.Key! with
        {
            Guard = Guard(same.Key, byCase.Count == 1 ? null : BsonFilter.Or([.. same.Select(model => IsOfClass(model, owner, step))])),
            IsOfSubtypes = byCase.Count > 1,
        });
    }

    private AbsentCase? CaseOf(DocumentModel model, int step)
    {
        if (model.Members.FirstOrDefault(one => one.ElementName == field.Names[step - 1]) is not { } member)
        {
            return null;
        }

        var standsForNull = MemberDefault.StandsForNull(model, member);
        var (first, second, isUnknown) = fields.DefaultOf(model, member);
        for (var next = step + 1; next <= field.MemberStepsFrom(step) && first is not null; next++)
        {
            var holder = field.OwnerAt(next)!.Family.ModelOf(first.GetType());
            if (holder?.Members.FirstOrDefault(one => one.ElementName == field.Names[next - 1]) is not { } inner)
            {
                return null;
            }

            (member, first, second) = (inner, inner.Get(first), second?.GetType() == holder.Type ? inner.Get(second) : null);
            isUnknown |= fields.DefaultOf(holder, inner).IsUnknown;
        }

        if (first is null && !isUnknown)
        {
            return null;
        }

        var (written, other) = (StoredForms.Write(member.Codec, first), StoredForms.Write(member.Codec, second));

        // An uninitialized Vogen value is written as null, and does not equal itself.
        var isConstant = !isUnknown && written is not null && written.Equals(other)
            && (written is BsonNull || first is not IComparable || first.Equals(second));
        return written is BsonNull && isConstant ? null : new(step, standsForNull, written ?? BsonNull.Value, isConstant);
    }

    private BsonDocument Guard(AbsentCase absent, BsonDocument? isOfClass)
    {
        var element = field.Prefix(absent.Step);
        var hasParent = absent.Step > 1 ? Conditions.Test(field.Prefix(absent.Step - 1), "$type", "object") : null;

        // The server takes a list with a null item for null, and likewise a path through a position that another item does not have.
        var isAbsent = !absent.StandsForNull || field.HasPositionBefore(absent.Step) ? Conditions.Test(element, "$exists", false)
            : field.Steps[absent.Step].Codec.Kind == ValueKind.Collection
                ? Conditions.Test(element + ".0", "$exists", false).Add(element, BsonNull.Value)
            : new BsonDocument(element, BsonNull.Value);

        // This follows from the rest, and lets the field's own index find the documents.
        var isFieldNull = element == field.Name ? null : new BsonDocument(field.Name, BsonNull.Value);
        return BsonFilter.And([isAbsent, isFieldNull, hasParent, isOfClass]);
    }

    // A document without a known marker loads as the declared class, and the driver's markers list the base classes too.
    private BsonDocument IsOfClass(DocumentModel model, DocumentModel declared, int step)
    {
        var subclasses = declared.Family.Models.Where(other => other.Type.IsSubclassOf(model.Type)).ToList();
        var isNoSubclass = subclasses.Count == 0 ? null : BsonFilter.Not(IsMarked(subclasses, step));
        return BsonFilter.And([model == declared ? null : IsMarked([model], step), isNoSubclass]);
    }

    private BsonDocument IsMarked(IEnumerable<DocumentModel> models, int step) => BsonFilter.Or(
    [
        .. models.GroupBy(model => model.Marker.Element).Select(same =>
            new BsonDocument(step == 1 ? same.Key : $"{field.Prefix(step - 1)}.{same.Key}", TypeFamily.FilterFor(same)[same.Key])),
    ]);

    private sealed class SameCase : IEqualityComparer<AbsentCase?>
    {
        public static SameCase Instance { get; } = new();

        public bool Equals(AbsentCase? x, AbsentCase? y) =>
            x?.StandsForNull == y?.StandsForNull && x?.IsConstant == y?.IsConstant && (x?.IsConstant != true || x.Value.Equals(y!.Value));

        public int GetHashCode(AbsentCase? obj) => 0;
    }
}
