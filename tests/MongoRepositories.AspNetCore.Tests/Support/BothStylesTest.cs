namespace MongoRepositories.AspNetCore.Tests.Support;

/// <summary>Runs each test against the minimal APIs and against the controller.</summary>
[TestFixture("/minimal"), TestFixture("/mvc")]
public abstract class BothStylesTest(string style)
{
    protected string Style => style;

    protected Task<Reply> GetAsync(string url) => TestRun.Club.GetAsync(style + url);

    protected async Task<string> NamesAsync(string url) => (await GetAsync(url)).Column("name");
}
