namespace MongoRepositories.IntegrationTests.Customizing;

public interface ITenantOwned
{
    string Tenant { get; set; }
}

public abstract record Deletable
{
    public bool Deleted { get; set; }
}

public sealed record Note : Deletable, ITenantOwned
{
    public string Id { get; set; }

    [Field("t")]
    public string Tenant { get; set; }

    public string Text { get; set; }

    public int Stars { get; set; }
}

public sealed record Tag(int Id, string Text);

/// <summary>A scoped service.</summary>
public sealed class Visitor
{
    public string Name { get; set; }
}

public sealed class Journal : List<string>;

public interface ITags : IMongoRepository<Tag, int>;

public interface INotes : IMongoRepository<Note, string>
{
    Task<List<Note>> FindByTextAsync(string text);

    List<Note> FindByText(string text);

    Task<Note> FindFirstByOrderByStarsDescAsync();

    Note FindFirstByOrderByStarsDesc();

    Task<List<Note>> FindByTextOrStarsAsync(string text, int stars);

    List<Note> FindByTextOrStars(string text, int stars);

    Task<Page<Note>> FindByTextAsync(string text, PageRequest page);

    Page<Note> FindByText(string text, PageRequest page);

    IAsyncEnumerable<Note> StreamByText(string text);

    Task<long> CountByTextAsync(string text);

    long CountByText(string text);

    Task<bool> ExistsByStarsAsync(int stars);

    bool ExistsByStars(int stars);

    Task<long> DeleteByTextAsync(string text);

    long DeleteByText(string text);

    Task<List<Note>> RemoveAllByTextAsync(string text);

    List<Note> RemoveAllByText(string text);

    Task<Note> RemoveOneByTextAsync(string text);

    Note RemoveOneByText(string text);

    [IgnoreQueryFilters]
    Task<long> CountEveryByTextAsync(string text);

    [IgnoreQueryFilters]
    long CountEveryByText(string text);
}
