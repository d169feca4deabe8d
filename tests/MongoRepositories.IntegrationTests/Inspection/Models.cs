namespace MongoRepositories.IntegrationTests.Inspection;

[CompoundIndex(nameof(Status), "-" + nameof(Total))]
public sealed class Order
{
    public int Id { get; set; }
    [Indexed] public string Number { get; set; }
    [Field("buyer")] public string Customer { get; set; }
    public string Status { get; set; }
    public decimal Total { get; set; }
    [Indexed] public DateTime Placed { get; set; }
    [Indexed(PartialFilter = "{ Total: { $gt: 100 } }")] public string Coupon { get; set; }
    public List<string> Tags { get; set; }
    public List<int> Ratings { get; set; }
    public GeoPoint? Destination { get; set; }
    public bool Deleted { get; set; }
}

public interface IOrders : IMongoRepository<Order, int>
{
    Task<Page<Order>> FindByCustomerAndTotalGreaterThanOrderByPlacedDescAsync(string customer, decimal total, PageRequest page);
    IAsyncEnumerable<Order> StreamByNumber(string number);
    ValueTask<long> CountByStatusAsync(string status);
    void DeleteByNumber(string number);
    [Update("{ $set: { Status: ?1 } }")] long UpdateByNumber(string number, string status);
    [Transactional] Order Renumber(string number) => FindOne(order => order.Number == number);
}

public interface IServedOrders : IRepository<Order, int>
{
    List<Order> FindByNumberAndCustomer(string number, string customer);
    List<Order> FindByStatusOrNumberStartingWith(string status, string number);
    List<Order> FindByIdGreaterThan(int id);
    List<Order> FindByOrderByStatusDescTotalAsc();
    List<Order> FindByTotalLessThanOrderByPlacedDesc(decimal total);
    List<Order> FindAllBy();
    [Query("{ Customer: ?0, $or: [{ Number: ?1 }, { Status: 'open' }] }")] List<Order> Declared(string customer, string number);
}

public interface IUnservedOrders : IRepository<Order, int>
{
    List<Order> FindByTotalGreaterThanAndCustomerOrderByPlacedDesc(decimal total, string customer);
    List<Order> FindByNumberOrCustomer(string number, string customer);
    List<Order> FindByTotal(decimal total);
    List<Order> FindByCoupon(string coupon);
    List<Order> FindByOrderByStatusAscTotalAsc();
    List<Order> FindByTagsContainingAndRatingsContaining(string tag, int rating);
    List<Order> FindByDestinationNear(GeoPoint point);
    List<Order> SearchByStatus(string status, TextCriteria text);
    [Query("{ Total: { $lt: ?0 }, Customer: ?1 }", Sort = "{ Coupon: -1 }")] List<Order> Declared(decimal total, string customer);
    [Aggregation("{ $match: { Customer: ?0 } }", "{ $sort: { Total: -1 } }", "{ $match: { Number: 'x' } }")] List<Order> Piped(string name);
}
