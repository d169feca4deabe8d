using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>The members that a write fills in by itself.</summary>
internal sealed class StampedMembers
{
    /// <param name="marked">Finds the member that has an attribute.</param>
    public StampedMembers(Func<Type, MemberModel?> marked)
    {
        Version = marked(typeof(VersionAttribute));
        Created = Both(typeof(CreatedDateAttribute), typeof(CreatedByAttribute));
        Modified = Both(typeof(LastModifiedDateAttribute), typeof(LastModifiedByAttribute));

        MemberModel[] Both(Type date, Type user) => [.. new[] { marked(date), marked(user) }.OfType<MemberModel>()];
    }

    public MemberModel? Version { get; }

    public MemberModel[] Created { get; }

    public MemberModel[] Modified { get; }

    public IEnumerable<MemberModel> All => Created.Concat(Modified).Concat(Version is null ? [] : [Version]);
}
