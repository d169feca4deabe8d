using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Entities;

/// <summary>The member of an entity, or of some of its subtypes, that holds the tenant or the mark of a soft delete.</summary>
/// <param name="Member">The member.</param>
/// <param name="Subtypes">Matches the documents of the classes that have it; null if all do.</param>
internal sealed record RestrictingMember(MemberModel Member, BsonDocument? Subtypes)
{
    public string Element => Member.ElementName;

    public string Name => $"{Member.Storage.DeclaringType!.Display()}.{Member.Name}";

    /// <summary>Null if no class of the family has the attribute.</summary>
    public static RestrictingMember? Of<TAttribute>(DocumentModel document)
        where TAttribute : Attribute
    {
        var models = document.Family.Models;
        var marked = models.Where(model => MemberOf(model) is not null).ToList();
        var member = MemberOf(document) ?? marked.Select(MemberOf).FirstOrDefault();
        var isInAll = MemberOf(document) is not null || marked.Count == models.Count;
        return member is null ? null : new(member, isInAll ? null : TypeFamily.FilterFor(marked));

        static MemberModel? MemberOf(DocumentModel model) => model.Members.FirstOrDefault(member => member.Has<TAttribute>());
    }

    /// <summary>The filter that holds the classes with this member to a condition, and lets the others pass.</summary>
    public BsonDocument Restrict(BsonDocument condition) =>
        Subtypes is null ? condition : BsonFilter.Or([BsonFilter.Not(Subtypes), condition]);
}
