using System.Runtime.CompilerServices;

[assembly: InternalsVisibleTo("DynamicProxyGenAssembly2")]

namespace MongoRepositories.IntegrationTests.Projections;

public record Summary(int Id, string Number, Stage Stage, decimal Total);

public class Dto
{
    public string Number { get; init; }

    [Field("nr")]
    public string Label { get; set; }

    public int? Rating { get; set; } = -1;

    [Transient]
    public string Remark { get; set; } = "mine";

    public string Shout => Number + "!";
}

public record struct Widened(long Id, double Total, long? Rating, decimal? Shelf);

public record Narrowed(int Total);

public record Town(string City);

public record LineView(string Sku, string OriginCity);

public record Nested(Town Address, LineView[] Lines);

public record Flat(string AddressCity, string Address_Street, List<string> LinesSku, List<List<string>> LinesNotes);

public record WholeAndPart(Address Address, string AddressCity);

public record Linked(Buyer Buyer, IReadOnlyList<Buyer> Watchers);

public record LinkIds(int? BuyerId, int[] WatchersId);

public interface INumbered
{
    string Number { get; }
}

public interface ITown
{
    string City { get; }
}

public interface IView : INumbered
{
    ITown Address { get; }

    decimal Total { get; set; }

    Buyer Buyer { get; init; }

    string Title => $"{Number} to {Address?.City}";

    decimal Share(int people) => Total / people;
}

public interface IMasked : INumbered
{
    int Id { get; }

    string INumbered.Number => $"#{Id}";
}

internal interface IInternalView
{
    Stage Stage { get; }
}
