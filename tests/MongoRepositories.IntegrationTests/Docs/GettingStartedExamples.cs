using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using QuickStart;

namespace MongoRepositories.IntegrationTests.Docs;

/// <summary>The README and the first page quote samples/QuickStart, so that is what runs here.</summary>
public class GettingStartedExamples : DatabaseTest
{
    [Test]
    public async Task The_quick_start_runs_a_query_a_page_an_example_and_a_custom_method()
    {
        var start = new ProcessStartInfo("dotnet", [typeof(IPersonRepository).Assembly.Location]) { RedirectStandardOutput = true };
        start.Environment["MONGODB_URI"] = ConnectionString;
        using var sample = Process.Start(start);

        var output = await sample.StandardOutput.ReadToEndAsync();
        await sample.WaitForExitAsync();

        Assert.That(sample.ExitCode, Is.Zero);
        Assert.That(output.ReplaceLineEndings("\n").TrimEnd(), Does.EndWith("""
            Derived query: the Okafors over 18
              Amara Okafor, 41, Lisbon
              Ngozi Okafor, 68, Leeds

            Page 1 of 2: the youngest of 3 people in Lisbon
              Chidi Okafor, 12, Lisbon
              Ines Duarte, 35, Lisbon

            Query by example: people in Leeds
              Ngozi Okafor, 68, Leeds
              Tom Hale, 29, Leeds

            Custom method: the average age is 37
            """));
    }

    [Test]
    public async Task Paging_visits_every_row_once()
    {
        await using var provider =
            new ServiceCollection().AddMongoRepositories(ConnectionString, typeof(Person).Assembly).BuildServiceProvider();
        var people = provider.GetRequiredService<IPersonRepository>();
        var all = await people.InsertAllAsync(Enumerable.Range(0, 250).Select(age => new Person { Lastname = "Hale", Age = age }));
        List<Person> seen = [];

        for (var request = PageRequest.Of(0, 100, Sort.By("Lastname")); ; request = request.Next())
        {
            var page = await people.FindAllAsync(request);
            seen.AddRange(page.Content);
            if (!page.HasNext)
            {
                break;
            }
        }

        Assert.That(seen, Is.EquivalentTo(all));
    }
}
