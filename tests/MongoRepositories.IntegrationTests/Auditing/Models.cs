namespace MongoRepositories.IntegrationTests.Auditing;

public sealed class Locker
{
    public string? Id { get; set; }

    [CreatedDate]
    public DateTime Created { get; set; }

    [LastModifiedDate]
    public DateTimeOffset? Modified { get; set; }

    [CreatedBy]
    public string? Creator { get; set; }

    [LastModifiedBy]
    public string? Modifier { get; set; }
}

public sealed class Memo
{
    public string? Id { get; set; }

    [Version]
    public long V { get; set; }

    [CreatedDate]
    public DateTime? At { get; set; }
}

public sealed record Receipt(string? Id, [CreatedDate] DateTimeOffset At = default, [LastModifiedBy] Guid? Clerk = null);

public sealed record Author(int Id, string Name);

public sealed class Post
{
    public string? Id { get; set; }

    [CreatedBy]
    [DocumentReference]
    public Author? Author { get; set; }
}

public sealed class CurrentUser<T> : IAuditorProvider<T>
{
    public T? User { get; set; }

    public T? GetCurrentAuditor() => User;
}
