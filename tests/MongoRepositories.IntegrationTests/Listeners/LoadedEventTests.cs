using Microsoft.Extensions.DependencyInjection;
using MongoDB.Driver;
using MongoDB.Driver.Linq;

namespace MongoRepositories.IntegrationTests.Listeners;

public sealed class LoadedEventTests(Way way) : BothWaysTest(way)
{
    [Test]
    public async Task What_a_constructor_raises_is_published_for_a_new_entity_and_for_no_loaded_one()
    {
        var heard = new Heard();
        Services.AddSingleton<IDomainEventHandler<string>>(heard);
        var template = Factory().Template;
        var all = FilterDefinition<Club>.Empty;
        await template.SaveAsync(new Fan(1, await template.SaveAsync<Club>(new ChessClub(1))));
        Func<Task<Club>>[] loads =
        [
            () => template.FindByIdAsync<Club>(1),
            () => template.StreamAsync(all).SingleAsync().AsTask(),
            () => template.FindAndModifyAsync(all, Builders<Club>.Update.Set("note", 1)),
            () => template.AsQueryable<Club>().FirstAsync(),
            async () => await template.AsQueryable<Club>().OfType<ChessClub>().FirstAsync(),
            async () => (await template.AsQueryable<Club>().Select(club => new { club }).FirstAsync()).club,
            async () => (await template.AggregateAsync(new EmptyPipelineDefinition<Club>().Match(all)))[0],
            async () => (await template.FindByIdAsync<Fan>(1)).Club,
        ];

        foreach (var load in loads)
        {
            await Twin(template).SaveAsync(await load());
        }

        var changed = await loads[0]();
        changed.Close();
        await Twin(template).SaveAsync(changed);

        Assert.That(heard, Is.EqualTo(["founded", "closed"]));
    }

    [Test]
    public async Task What_the_setter_of_a_reference_raises_during_loading_is_dropped()
    {
        var template = Twin(Factory().Template);
        await template.SaveAsync(new Coach { Id = 1, Club = await template.SaveAsync<Club>(new ChessClub(1)) });

        var coach = await template.FindByIdAsync<Coach>(1);

        Assert.That((coach.Club.Id, coach.Events.Count), Is.EqualTo((1, 0)));
    }

    public class Coach
    {
        public int Id { get; set; }

        [DomainEvents] public List<string> Events { get; } = [];

        [DocumentReference]
        public Club Club
        {
            get;
            set
            {
                field = value;
                Events.Add("hired");
            }
        }
    }

    public abstract class Club(int id)
    {
        [DomainEvents] private readonly List<string> _events = ["founded"];

        public int Id { get; } = id;

        public void Close() => _events.Add("closed");
    }

    public class ChessClub(int id) : Club(id);

    public record Fan(int Id, [property: DocumentReference] Club Club);

    private sealed class Heard : List<string>, IDomainEventHandler<string>
    {
        public ValueTask HandleAsync(string domainEvent, CancellationToken cancellationToken)
        {
            Add(domainEvent);
            return default;
        }
    }
}
