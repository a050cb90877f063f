import django.db.models.deletion
import django.db.models.functions.text
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('auctions', '0001_initial'),
        ('market', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Entry',
            fields=[
                ('number', models.PositiveBigIntegerField(primary_key=True, serialize=False)),
                ('key', models.CharField(help_text='Names the fact, so that it is posted once.', max_length=120, unique=True)),
                ('kind', models.CharField(choices=[('charge', 'Charge for a right'), ('receipt', 'Payment received'), ('match', 'Payment matched to an agent'), ('application', 'Payment applied'), ('refund', 'Refund'), ('interest', 'Late interest'), ('annulment', 'Annulment of a right'), ('forfeit', 'Guarantee forfeited'), ('guarantee', 'Guarantee taken or returned'), ('execution', 'Guarantee executed'), ('yield', 'Yield'), ('operation', 'Operating month shared out'), ('payout', 'Paid out')], help_text='A reversal keeps the kind it reverses.', max_length=12)),
                ('reference', models.CharField(db_index=True, help_text='The code of what it is about.', max_length=40)),
                ('value_date', models.DateField()),
                ('posted_at', models.DateTimeField(db_index=True)),
                ('posted_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('reverses', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='reversal', to='settlement.entry')),
                ('sha256', models.CharField(help_text='Of the entry, its postings and the hash before.', max_length=64)),
            ],
            options={
                'ordering': ['number'],
            },
        ),
        migrations.CreateModel(
            name='Posting',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('entry', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='postings', to='settlement.entry')),
                ('account', models.CharField(choices=[('bank', 'In the bank: not yet applied'), ('funds', 'In the bank: IVDT collected'), ('interest_funds', 'In the bank: late interest collected'), ('rights_due', 'Owed for rights'), ('interest_due', 'Owed as late interest'), ('forfeit_due', 'Owed under an executed guarantee'), ('unapplied', 'Payments not applied'), ('ivdt', 'IVDT not yet shared out'), ('ivdt_owed', 'IVDT owed to transmission agents'), ('interest_owed', 'Late interest owed to transmission agents'), ('guarantee_cash', 'Cash held as guarantee'), ('guarantee_paper', 'Bank instruments held as guarantee'), ('guarantees_owed', 'Guarantees to be returned'), ('yield_owed', 'Yield owed on cash guarantees'), ('rent', 'Congestion rent'), ('net_cvt', 'Net CVT'), ('energy_market', 'CVT of the energy market')], max_length=16)),
                ('cents', models.BigIntegerField(help_text='A debit is positive and a credit negative.')),
                ('agent', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.agent')),
                ('month', models.DateField(help_text='The month of validity that the money belongs to.', null=True)),
                ('right', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.right')),
                ('guarantee', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.guarantee')),
            ],
            options={
                'ordering': ['pk'],
                'indexes': [models.Index(fields=['account', 'month'], name='settlement__account_c228db_idx')],
                'constraints': [models.CheckConstraint(condition=models.Q(('cents', 0), _negated=True), name='posting_moves_money')],
            },
        ),
        migrations.CreateModel(
            name='Voucher',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=20, unique=True)),
                ('kind', models.CharField(choices=[('FAC', 'Invoice'), ('ND', 'Debit note'), ('NC', 'Credit note'), ('DP', 'Payment document'), ('EG', 'Execution of a guarantee')], max_length=3)),
                ('agent', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='vouchers', to='market.agent')),
                ('entry', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='voucher', to='settlement.entry')),
                ('right', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='vouchers', to='auctions.right')),
                ('amount_usd', models.DecimalField(decimal_places=2, max_digits=14)),
                ('issued_at', models.DateTimeField()),
                ('document', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
            ],
            options={
                'ordering': ['-pk'],
                'constraints': [models.CheckConstraint(condition=models.Q(('amount_usd__gt', 0)), name='voucher_has_an_amount')],
            },
        ),
        migrations.CreateModel(
            name='Settlement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=20, unique=True)),
                ('bank_usd', models.DecimalField(decimal_places=2, help_text='As the bank stated it.', max_digits=16)),
                ('ledger_usd', models.DecimalField(decimal_places=2, max_digits=16)),
                ('paid_out_usd', models.DecimalField(decimal_places=2, max_digits=16)),
                ('last_entry', models.PositiveBigIntegerField(help_text="The ledger's last entry when it was done.")),
                ('settled_at', models.DateTimeField()),
                ('settled_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('document', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
            ],
            options={
                'ordering': ['-pk'],
                'constraints': [models.CheckConstraint(condition=models.Q(('bank_usd__gte', models.F('ledger_usd'))), name='the_bank_holds_the_funds')],
            },
        ),
        migrations.CreateModel(
            name='Debt',
            fields=[
                ('right', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='debt', serialize=False, to='auctions.right')),
                ('invoice', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='debt', to='settlement.voucher')),
                ('opened_at', models.DateTimeField()),
                ('sent_on', models.DateField(help_text="The day on which the invoice's e-mail left.", null=True)),
                ('due_on', models.DateField(help_text='The last day for the first payment. It never moves earlier.')),
                ('settlement', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='debts', to='settlement.settlement')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Instalment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('debt', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='instalments', to='settlement.debt')),
                ('number', models.PositiveSmallIntegerField()),
                ('month', models.DateField()),
                ('due_on', models.DateField(db_index=True)),
                ('reminded_on', models.DateField(null=True)),
            ],
            options={
                'ordering': ['debt', 'number'],
                'constraints': [models.UniqueConstraint(fields=('debt', 'month'), name='one_instalment_a_month')],
            },
        ),
        migrations.CreateModel(
            name='Payment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=20, unique=True)),
                ('bank_id', models.CharField(help_text="The bank's own number for the transaction.", max_length=60)),
                ('value_date', models.DateField()),
                ('amount_usd', models.DecimalField(decimal_places=2, max_digits=14)),
                ('reference', models.CharField(blank=True, max_length=300)),
                ('payer', models.CharField(blank=True, max_length=200)),
                ('agent', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='payments', to='market.agent')),
                ('demand', models.ForeignKey(help_text='The execution that it pays.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='proceeds', to='settlement.voucher')),
                ('recorded_at', models.DateTimeField()),
                ('reversed_at', models.DateTimeField(null=True)),
                ('reversal_reason', models.TextField(blank=True)),
                ('debts', models.ManyToManyField(related_name='payments', to='settlement.debt')),
            ],
            options={
                'ordering': ['-pk'],
                'constraints': [models.CheckConstraint(condition=models.Q(('amount_usd__gt', 0)), name='payment_has_an_amount'), models.UniqueConstraint(django.db.models.functions.text.Upper('bank_id'), condition=models.Q(('reversed_at', None)), name='a_transaction_is_recorded_once')],
            },
        ),
        migrations.CreateModel(
            name='Rate',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('late_interest', 'Late interest (3.6.2)'), ('yield', 'Yield on cash held (3.8.2, D9.4.2)')], max_length=14)),
                ('in_force_from', models.DateField()),
                ('percent', models.DecimalField(decimal_places=4, max_digits=7)),
                ('days_in_year', models.PositiveSmallIntegerField(choices=[(360, '360'), (365, '365')])),
                ('source', models.CharField(max_length=300)),
            ],
            options={
                'ordering': ['in_force_from', 'pk'],
                'constraints': [models.CheckConstraint(condition=models.Q(('percent__gte', 0), ('percent__lte', 100)), name='rate_is_a_percentage')],
            },
        ),
        migrations.CreateModel(
            name='PaymentInstructions',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('bank', models.CharField(max_length=120)),
                ('account', models.CharField(max_length=60)),
                ('swift', models.CharField(blank=True, max_length=11)),
                ('beneficiary', models.CharField(max_length=200)),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='PredispatchImport',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('is_redispatch', models.BooleanField(help_text='Whether it may supersede hours that are held.')),
                ('job', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.job')),
                ('problems', models.JSONField(default=list, help_text='Why nothing was saved.')),
                ('notices', models.JSONField(default=list)),
                ('uploaded_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('uploaded_at', models.DateTimeField()),
                ('files', models.ManyToManyField(related_name='+', to='market.document')),
            ],
            options={
                'ordering': ['-pk'],
            },
        ),
        migrations.CreateModel(
            name='Predispatch',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('day', models.DateField()),
                ('version', models.PositiveIntegerField()),
                ('source', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='days', to='settlement.predispatchimport')),
                ('prices', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.priceday')),
                ('flows', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('contracts', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('transfer_limits', models.JSONField(help_text='MW between areas, as the capacities stood at the import.')),
                ('changed_periods', models.JSONField()),
                ('price_hours', models.PositiveSmallIntegerField()),
                ('flow_hours', models.PositiveSmallIntegerField()),
                ('node_count', models.PositiveIntegerField()),
                ('line_count', models.PositiveIntegerField()),
                ('contract_count', models.PositiveIntegerField()),
            ],
            options={
                'ordering': ['day', 'version'],
                'constraints': [models.UniqueConstraint(fields=('day', 'version'), name='predispatches_are_numbered')],
            },
        ),
        migrations.CreateModel(
            name='FirmContract',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(help_text='As the predispatch names it.', max_length=64)),
                ('right', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='firm_contracts', to='auctions.right')),
                ('first_day', models.DateField()),
                ('last_day', models.DateField()),
                ('registered_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('registered_at', models.DateTimeField()),
            ],
            options={
                'ordering': ['-first_day', 'code'],
                'constraints': [models.UniqueConstraint(fields=('code', 'first_day'), name='contract_code_starts_once_a_day'), models.UniqueConstraint(fields=('right', 'first_day'), name='right_starts_one_contract_a_day'), models.CheckConstraint(condition=models.Q(('last_day__gte', models.F('first_day'))), name='contract_lasts_a_day')],
            },
        ),
        migrations.CreateModel(
            name='LineOwner',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('owner', models.CharField(blank=True, max_length=200)),
                ('area', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.area')),
                ('agent', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.agent')),
            ],
            options={
                'constraints': [models.UniqueConstraint(condition=models.Q(('area', None)), fields=('owner',), name='owner_is_tied_once'), models.UniqueConstraint(fields=('area',), name='unowned_lines_are_tied_once'), models.CheckConstraint(condition=models.Q(models.Q(('area__isnull', False), ('owner', '')), models.Q(models.Q(('owner', ''), _negated=True), ('area', None)), _connector='OR'), name='tie_is_by_owner_or_by_area')],
            },
        ),
        migrations.CreateModel(
            name='OperatingRun',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('month', models.DateField(db_index=True)),
                ('job', models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.job')),
                ('obstacles', models.JSONField(default=list)),
                ('started_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('started_at', models.DateTimeField()),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='OperatingStatement',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('cvt_usd', models.DecimalField(decimal_places=2, max_digits=14)),
                ('rent_usd', models.DecimalField(decimal_places=2, max_digits=14)),
                ('ivdt_usd', models.DecimalField(decimal_places=2, max_digits=14)),
                ('month', models.DateField()),
                ('version', models.PositiveIntegerField()),
                ('run', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='statement', to='settlement.operatingrun')),
                ('inputs', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('owners', models.JSONField(help_text='The owners of the lines settled, each as [owner, area].')),
                ('settled_at', models.DateTimeField()),
            ],
            options={
                'ordering': ['month', 'version'],
                'constraints': [models.UniqueConstraint(fields=('month', 'version'), name='statements_are_numbered')],
            },
        ),
        migrations.CreateModel(
            name='SettledDay',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('cvt_usd', models.DecimalField(decimal_places=2, max_digits=14)),
                ('rent_usd', models.DecimalField(decimal_places=2, max_digits=14)),
                ('ivdt_usd', models.DecimalField(decimal_places=2, max_digits=14)),
                ('statement', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='days', to='settlement.operatingstatement')),
                ('day', models.DateField()),
                ('predispatch', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='settlement.predispatch')),
                ('network', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.networkversion')),
                ('rights', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('lines', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('limits', models.JSONField(help_text="The limits that reduced contracts, as the rights' document numbers them.")),
            ],
            options={
                'ordering': ['day'],
                'constraints': [models.UniqueConstraint(fields=('statement', 'day'), name='a_day_is_settled_once')],
            },
        ),
        migrations.CreateModel(
            name='RightRent',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('statement', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='rents', to='settlement.operatingstatement')),
                ('right', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.right')),
                ('agent', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.agent')),
                ('mwh', models.DecimalField(decimal_places=6, max_digits=15)),
                ('reduced_hours', models.PositiveSmallIntegerField()),
                ('rent_usd', models.DecimalField(decimal_places=2, max_digits=14)),
            ],
            options={
                'ordering': ['pk'],
                'constraints': [models.UniqueConstraint(fields=('statement', 'right'), name='one_rent_per_right')],
            },
        ),
        migrations.CreateModel(
            name='LineIncome',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('cvt_usd', models.DecimalField(decimal_places=2, max_digits=14)),
                ('rent_usd', models.DecimalField(decimal_places=2, max_digits=14)),
                ('ivdt_usd', models.DecimalField(decimal_places=2, max_digits=14)),
                ('statement', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='incomes', to='settlement.operatingstatement')),
                ('line', models.CharField(max_length=100)),
                ('agent', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.agent')),
            ],
            options={
                'ordering': ['pk'],
                'constraints': [models.UniqueConstraint(fields=('statement', 'agent', 'line'), name='one_income_per_line')],
            },
        ),
        migrations.CreateModel(
            name='Conciliation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('auction', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='conciliations', to='auctions.auction')),
                ('version', models.PositiveSmallIntegerField()),
                ('sections', models.JSONField(help_text='`settlement.sections` gives their shape.')),
                ('ivdt_usd', models.DecimalField(decimal_places=2, max_digits=16)),
                ('published_at', models.DateTimeField()),
                ('document', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
            ],
            options={
                'ordering': ['version'],
                'constraints': [models.UniqueConstraint(fields=('auction', 'version'), name='conciliations_are_versioned')],
            },
        ),
        migrations.CreateModel(
            name='Certificate',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=20, unique=True)),
                ('right', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='certificate', to='auctions.right')),
                ('issued_at', models.DateTimeField()),
                ('document', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
            ],
            options={
                'ordering': ['pk'],
            },
        ),
        migrations.CreateModel(
            name='Dter',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('month', models.DateField()),
                ('version', models.PositiveSmallIntegerField()),
                ('sections', models.JSONField(help_text='`settlement.sections` gives their shape.')),
                ('last_entry', models.PositiveBigIntegerField(help_text="The ledger's last entry when it was published.")),
                ('published_at', models.DateTimeField()),
                ('document', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
                ('workbook', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='market.document')),
            ],
            options={
                'ordering': ['-month', '-version'],
                'constraints': [models.UniqueConstraint(fields=('month', 'version'), name='dters_are_versioned')],
            },
        ),
    ]
